// prelude
// Blocks of memory, which a release moves a byte at a time, and reductions. These are here only for speed: they give
// way to the release's in a reference model, and wherever it has changed them or the way in which it moves a byte.

// The block is aligned, and its size is a power of two.
func AArch64_DataMemZero(regval : bits(64), address : bits(64), access : AccessDescriptor, bytes : integer)
begin
    RequireMemory(address, bytes, TRUE);
    if bytes < 8 then
        StoreMemory(address, Zeros{32}());
    else
        for part = 0 to (bytes DIV 8) - 1 do StoreMemory(address + 8 * part, Zeros{64}()); end;
    end;
end;

// A release reads the whole block before it writes, so the parts go in the order in which none overwrites the next.
func MemCpyBytes(target : bits(64), source : bits(64), forward : boolean, bytes : MOPSBlockSize,
                 reading : AccessDescriptor, writing : AccessDescriptor)
    => (integer, boolean, AddressDescriptor, PhysMemRetStatus)
begin
    if !IsMemoryAccessible(source, bytes, FALSE) || !IsMemoryAccessible(target, bytes, TRUE) then
        for at = 0 to bytes - 1 do RequireMemory(source + (if forward then at else bytes - 1 - at), 1, FALSE); end;
        for at = 0 to bytes - 1 do RequireMemory(target + (if forward then at else bytes - 1 - at), 1, TRUE); end;
    end;
    let ascends = SInt((target - source)[55:0]) <= 0;
    var done : integer = 0;
    while done < bytes do
        let part = PartOfBlock(bytes - done);
        let at = if ascends then done else bytes - done - part;
        case part of
            when 256 => StoreMemory(target + at, LoadMemory{2048}(source + at));
            when 16 => StoreMemory(target + at, LoadMemory{128}(source + at));
            when 4 => StoreMemory(target + at, LoadMemory{32}(source + at));
            otherwise => StoreMemory(target + at, LoadMemory{8}(source + at));
        end;
        done = done + part;
    end;
    var place : AddressDescriptor;
    place.fault.statuscode = Fault_None;
    return (bytes, FALSE, place, MemorySucceeded());
end;

func MemSetBytes(target : bits(64), data : bits(8), bytes : MOPSBlockSize, access : AccessDescriptor)
    => (integer, AddressDescriptor, PhysMemRetStatus)
begin
    let filled = Replicate{2048}(data);
    var done : integer = 0;
    while done < bytes do
        let part = PartOfBlock(bytes - done);
        case part of
            when 256 => StoreMemory(target + done, filled);
            when 16 => StoreMemory(target + done, filled[127:0]);
            when 4 => StoreMemory(target + done, filled[31:0]);
            otherwise => StoreMemory(target + done, data);
        end;
        done = done + part;
    end;
    var place : AddressDescriptor;
    place.fault.statuscode = Fault_None;
    return (bytes, place, MemorySucceeded());
end;

func PartOfBlock(left : integer) => integer
begin
    return if left >= 256 then 256 else (if left >= 16 then 16 else (if left >= 4 then 4 else 1));
end;

// The same tree as a release's recursion makes, a level at a time and in place.
func FPReduce{esize, N}(op : ReduceOp, input : bits(N), fpcr : FPCR_Type) => bits(esize)
begin
    assert IsPow2(N DIV esize);
    var lanes = input;
    for level = 1 to FloorLog2(N DIV esize) do
        for e = 0 to ((N DIV esize) >> level) - 1 do
            let low = lanes[(2 * e)*:esize];
            let high = lanes[(2 * e + 1)*:esize];
            case op of
                when ReduceOp_FMINNUM => lanes[e*:esize] = FPMinNum{esize}(low, high, fpcr);
                when ReduceOp_FMAXNUM => lanes[e*:esize] = FPMaxNum{esize}(low, high, fpcr);
                when ReduceOp_FMIN => lanes[e*:esize] = FPMin{esize}(low, high, fpcr);
                when ReduceOp_FMAX => lanes[e*:esize] = FPMax{esize}(low, high, fpcr);
                when ReduceOp_FADD => lanes[e*:esize] = FPAdd{esize}(low, high, fpcr);
            end;
        end;
    end;
    return lanes[0+:esize];
end;
