@instruction ADD (array results, multiple and single vector)
// Overwrites two or four rows of ZA: each gets one register of a list plus one further register.
// Lanes are 32 or 64 bits wide, and wrap on overflow. The list may start anywhere, and runs on from Z31 to Z0.

@encoding add_za_zzv_2x1
@bits     110000010 sz:1 10 Zm:4 0 Rv:2 110 Zn:5 10 off3:3
@requires FEAT_SME2, FEAT_SME_I16I64
@syntax   ADD ZA.<T>[<Wv>, <offs>{, VGx2}], { <Zn1>.<T>-<Zn2>.<T> }, <Zm>.<T>
@decode
if !HaveSME2() then UNDEFINED;
if sz == '1' && !HaveSMEI16I64() then UNDEFINED;
constant integer registers = 2;

@encoding add_za_zzv_4x1
@bits     110000010 sz:1 11 Zm:4 0 Rv:2 110 Zn:5 10 off3:3
@requires FEAT_SME2, FEAT_SME_I16I64
@syntax   ADD ZA.<T>[<Wv>, <offs>{, VGx4}], { <Zn1>.<T>-<Zn4>.<T> }, <Zm>.<T>
@decode
if !HaveSME2() then UNDEFINED;
if sz == '1' && !HaveSMEI16I64() then UNDEFINED;
constant integer registers = 4;

@shared-decode
constant integer lane_bits = 32 << UInt(sz);
integer list = UInt(Zn);
integer single = UInt(Zm);
integer selector = 8 + UInt(Rv);
integer displacement = UInt(off3);

@symbols
<T>    = sz { 0: S, 1: D }
<Wv>   = W[8 + Rv]
<offs> = off3
<Zn1>  = Z[Zn]
<Zn2>  = Z[(Zn + 1) MOD 32]
<Zn4>  = Z[(Zn + 3) MOD 32]
<Zm>   = Z[Zm]

@operation
CheckStreamingSVEAndZAEnabled();
constant integer VL = CurrentVL;

// ZA's rows are cut into as many bands as there are registers. Each register has the same row of its own band.
integer band = (VL DIV 8) DIV registers;
integer row_in_band = (UInt(X[selector, 32]) + displacement) MOD band;

for i = 0 to registers - 1
    integer row = i * band + row_in_band;
    bits(VL) left = Z[(list + i) MOD 32, VL];
    bits(VL) right = Z[single, VL];
    bits(VL) sums;
    for lane = 0 to (VL DIV lane_bits) - 1
        bits(lane_bits) a = Elem[left, lane, lane_bits];
        bits(lane_bits) b = Elem[right, lane, lane_bits];
        Elem[sums, lane, lane_bits] = a + b;
    ZAvector[row, VL] = sums;
