// prelude
// Translation and physical memory. Every address is its own translation, and all memory is Normal, cacheable,
// shareable and untagged. An address that is unmapped, or that lacks the permission, is a fault.

func LoadMemory{width}(address : bits(64)) => bits(width);
func StoreMemory{width}(address : bits(64), value : bits(width));
func IsMemoryAccessible(address : bits(64), bytes : integer, write : boolean) => boolean;
func RequireMemory(address : bits(64), bytes : integer, write : boolean);

func AArch64_TranslateAddress(address : bits(64), access : AccessDescriptor, aligned : boolean, bytes : integer)
    => AddressDescriptor
begin
    var result : AddressDescriptor;
    result.fault.statuscode = Fault_None;
    if !(access.nonfault || (access.firstfault && !access.first)) then
        // 2022-09 gives an atomic's size in bits. One lies within a page, and its read finds any byte that is missing.
        RequireMemory(address, if access.atomicop then 1 else bytes, access.write);
    elsif !IsMemoryAccessible(address, bytes, FALSE) then
        result.fault.statuscode = Fault_Translation;
    end;
    result.vaddress = address;
    result.paddress.address = address[0+:Len(result.paddress.address)];
    result.memattrs.memtype = MemType_Normal;
    result.memattrs.inner.attrs = MemAttr_WB;
    result.memattrs.outer.attrs = MemAttr_WB;
    result.memattrs.shareability = Shareability_ISH;
    return result;
end;

// The pseudocode steps through a block by its physical address alone, which has fewer than 64 bits.
func PlaceInMemory(place : AddressDescriptor) => bits(64)
begin
    return place.vaddress[63:Len(place.paddress.address)] :: place.paddress.address;
end;

func MemorySucceeded() => PhysMemRetStatus
begin
    var status : PhysMemRetStatus;
    status.statuscode = Fault_None;
    return status;
end;

func PhysMemRead{width}(place : AddressDescriptor, access : AccessDescriptor) => (PhysMemRetStatus, bits(width))
begin
    return (MemorySucceeded(), LoadMemory{width}(PlaceInMemory(place)));
end;

func PhysMemWrite{width}(place : AddressDescriptor, access : AccessDescriptor, value : bits(width)) => PhysMemRetStatus
begin
    StoreMemory(PlaceInMemory(place), value);
    return MemorySucceeded();
end;

// ASL0 passes the size, in bytes.

func PhysMemRead(place : AddressDescriptor, bytes : integer, access : AccessDescriptor)
    => (PhysMemRetStatus, bits(8 * bytes))
begin
    return PhysMemRead{8 * bytes}(place, access);
end;

func PhysMemWrite(place : AddressDescriptor, bytes : integer, access : AccessDescriptor, value : bits(8 * bytes))
    => PhysMemRetStatus
begin
    return PhysMemWrite{8 * bytes}(place, access, value);
end;

func AddressSupportsLS64{N}(address : bits(N)) => boolean begin return FALSE; end;
