// prelude
// The exclusive monitor of the one processor. `_Monitor` holds the address that is marked, and then its size in bytes.
// A size of zero means that no instruction has touched the monitor yet, so that it may be in either state.

constant MONITOR_UNTOUCHED : integer = 0;
constant MONITOR_OPEN : integer = 0xff;

func ProcessorID() => integer begin return 0; end;

func MarkExclusiveLocal(place : FullAddress, processor : integer, bytes : integer)
begin
    _Monitor[[0]] = ZeroExtend{64}(place.address[51:0]);
    _Monitor[[1]] = bytes[63:0];
end;

func ClearExclusiveLocal(processor : integer) begin _Monitor[[1]] = MONITOR_OPEN[63:0]; end;

func MonitorHolds(address : bits(52), bytes : integer) => boolean
begin
    let marked = UInt(_Monitor[[1]]);
    if marked == MONITOR_OPEN then return FALSE; end;
    if marked == MONITOR_UNTOUCHED then return ImpDefBool("Unpredictable_MonitorWasSet"); end;
    if marked != bytes || _Monitor[[0]] != ZeroExtend{64}(address) then
        return ImpDefBool("Unpredictable_MismatchedStoreExclusivePasses");
    end;
    return !ImpDefBool("Unpredictable_StoreExclusiveFails");
end;

func IsExclusiveLocal(place : FullAddress, processor : integer, bytes : integer) => boolean
begin
    return MonitorHolds(place.address[51:0], bytes);
end;

// A store that the monitor fails need not get as far as a fault.
func AArch64_IsExclusiveVA(address : bits(64), processor : integer, bytes : integer) => boolean
begin
    if IsMemoryAccessible(address, bytes, TRUE) || ImpDefBool("FailedStoreExclusiveFaults") then return TRUE; end;
    if MonitorHolds(address[51:0], bytes) then return TRUE; end;
    ClearExclusiveLocal(processor);
    return FALSE;
end;

// The release always checks alignment first, though the prose of each store-exclusive leaves that open too.
func AArch64_ExclusiveMonitorsPass(address : bits(64), bytes : integer, access : AccessDescriptor) => boolean
begin
    let misaligned = !IsAlignedSize{64}(address, bytes) && AArch64_UnalignedAccessFaults(access, address, bytes);
    var passes : boolean;
    if misaligned then
        passes = ImpDefBool("FailedStoreExclusiveChecksAlignment") || MonitorHolds(address[51:0], bytes);
        if passes then AArch64_Abort(AlignmentFault(access, address)); end;
    elsif !IsMemoryAccessible(address, bytes, TRUE) && ImpDefBool("FailedStoreExclusiveFaults") then
        // The store goes on, to its fault.
        passes = TRUE;
    else
        passes = MonitorHolds(address[51:0], bytes);
    end;
    ClearExclusiveLocal(ProcessorID());
    return passes;
end;

// With one processor, the global monitor has nothing to add.
func MarkExclusiveGlobal(place : FullAddress, processor : integer, bytes : integer) begin pass; end;
func IsExclusiveGlobal(place : FullAddress, processor : integer, bytes : integer) => boolean begin return TRUE; end;
func ClearExclusiveByAddress(place : FullAddress, processor : integer, bytes : integer) begin pass; end;
func ExclusiveMonitorsStatus() => bit begin return '0'; end;
