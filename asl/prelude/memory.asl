// prelude
// Memory is flat and little-endian, with no translation, tags or alignment rules. An unmapped byte is a fault.

func LoadMemory{width}(address : bits(64)) => bits(width);
func StoreMemory{width}(address : bits(64), value : bits(width));

// An ordered, exclusive or atomic access has rules of its own, so an encoding that makes one is left out.
func RequirePlainAccess(access : AccessDescriptor);

accessor Mem{width}(address : bits(64), access : AccessDescriptor) <=> value : bits(width)
begin
    getter
        RequirePlainAccess(access);
        return LoadMemory{width}(address);
    end;
    setter
        RequirePlainAccess(access);
        StoreMemory(address, value);
    end;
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
    if !IsAlignedSize(SP{64}(), 16) && ImpDefBool("SPAlignmentChecked") then RaiseFault("SP is misaligned"); end;
end;
