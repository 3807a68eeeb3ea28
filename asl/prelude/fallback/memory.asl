// prelude
// Memory for a spec that has no shared pseudocode: little-endian, with no alignment rules but that of SP.

accessor Mem{width}(address : bits(64), access : AccessDescriptor) <=> value : bits(width)
begin
    getter return LoadMemory{width}(address); end;
    setter StoreMemory(address, value); end;
end;

accessor AArch64_MemSingle{width}(address : bits(64), access : AccessDescriptor, aligned : boolean) <=> value : bits(width)
begin
    getter return Mem{width}(address, access); end;
    setter Mem{width}(address, access) = value; end;
end;

// ASL0 passes the size, in bytes.

accessor Mem(address : bits(64), size : integer, access : AccessDescriptor) <=> value : bits(8 * size)
begin
    getter return Mem{8 * size}(address, access); end;
    setter Mem{8 * size}(address, access) = value; end;
end;

accessor AArch64_MemSingle(address : bits(64), size : integer, access : AccessDescriptor, aligned : boolean) <=> value : bits(8 * size)
begin
    getter return Mem{8 * size}(address, access); end;
    setter Mem{8 * size}(address, access) = value; end;
end;

// Every other field starts as zero or FALSE.
func NewAccDesc(kind : AccessType) => AccessDescriptor
begin
    var access : AccessDescriptor;
    access.acctype = kind;
    return access;
end;

func AlignmentEnforced() => boolean begin return FALSE; end;

// Pointer arithmetic is not checked.
func PointerAddCheckAtEL(level : bits(2), result : bits(64), base : bits(64)) => bits(64) begin return result; end;

func CheckSPAlignment()
begin
    if !IsAlignedSize(SP{64}(), 16) && SCTLR_EL1_SA0() == '1' then RaiseFault("SP is misaligned"); end;
end;
