@instruction SUB (array results, multiple vectors)
// Overwrites two or four rows of ZA: each gets a register of one list minus its partner in another.
// Lanes are 32 or 64 bits wide, and wrap on overflow.

@encoding sub_za_zzw_2x2
@bits     110000011 sz:1 1 Zm:4 00 Rv:2 110 Zn:4 011 off3:3
@requires FEAT_SME2, FEAT_SME_I16I64
@syntax   SUB ZA.<T>[<Wv>, <offs>{, VGx2}], { <Zn1>.<T>-<Zn2>.<T> }, { <Zm1>.<T>-<Zm2>.<T> }
@decode
if !HaveSME2() then UNDEFINED;
if sz == '1' && !HaveSMEI16I64() then UNDEFINED;
constant integer registers = 2;

@encoding sub_za_zzw_4x4
@bits     110000011 sz:1 1 Zm:3 010 Rv:2 110 Zn:3 0011 off3:3
@requires FEAT_SME2, FEAT_SME_I16I64
@syntax   SUB ZA.<T>[<Wv>, <offs>{, VGx4}], { <Zn1>.<T>-<Zn4>.<T> }, { <Zm1>.<T>-<Zm4>.<T> }
@decode
if !HaveSME2() then UNDEFINED;
if sz == '1' && !HaveSMEI16I64() then UNDEFINED;
constant integer registers = 4;

@shared-decode
constant integer lane_bits = 32 << UInt(sz);
integer left_list = registers * UInt(Zn);
integer right_list = registers * UInt(Zm);
integer selector = 8 + UInt(Rv);
integer displacement = UInt(off3);

@symbols
<T>    = sz { 0: S, 1: D }
<Wv>   = W[8 + Rv]
<offs> = off3

@symbols sub_za_zzw_2x2
<Zn1>  = Z[Zn * 2]
<Zn2>  = Z[Zn * 2 + 1]
<Zm1>  = Z[Zm * 2]
<Zm2>  = Z[Zm * 2 + 1]

@symbols sub_za_zzw_4x4
<Zn1>  = Z[Zn * 4]
<Zn4>  = Z[Zn * 4 + 3]
<Zm1>  = Z[Zm * 4]
<Zm4>  = Z[Zm * 4 + 3]

@operation
CheckStreamingSVEAndZAEnabled();
constant integer VL = CurrentVL;

// ZA's rows are cut into as many bands as there are registers. Each register has the same row of its own band.
integer band = (VL DIV 8) DIV registers;
integer row_in_band = (UInt(X[selector, 32]) + displacement) MOD band;

for i = 0 to registers - 1
    integer row = i * band + row_in_band;
    bits(VL) left = Z[left_list + i, VL];
    bits(VL) right = Z[right_list + i, VL];
    bits(VL) differences;
    for lane = 0 to (VL DIV lane_bits) - 1
        bits(lane_bits) a = Elem[left, lane, lane_bits];
        bits(lane_bits) b = Elem[right, lane, lane_bits];
        Elem[differences, lane, lane_bits] = a - b;
    ZAvector[row, VL] = differences;
