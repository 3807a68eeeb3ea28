@instruction FSUB
// Takes each register of a list of two or four away from a row of ZA.
// Lanes are half, single or double precision. A NaN result is always the default NaN, and no exception is recorded.

@encoding fsub_za_zw_2x2
@bits     110000011 sz:1 1000000 Rv:2 111 Zm:4 001 off3:3
@requires FEAT_SME2, FEAT_SME_F64F64
@syntax   FSUB ZA.<T>[<Wv>, <offs>{, VGx2}], { <Zm1>.<T>-<Zm2>.<T> }
@decode
if !HaveSME2() then UNDEFINED;
if sz == '1' && !HaveSMEF64F64() then UNDEFINED;
constant integer registers = 2;
constant integer lane_bits = 32 << UInt(sz);

@encoding fsub_za_zw_2x2_16
@bits     11000001101001000 Rv:2 111 Zm:4 001 off3:3
@requires FEAT_SME2, FEAT_SME_F16F16
@syntax   FSUB ZA.H[<Wv>, <offs>{, VGx2}], { <Zm1>.H-<Zm2>.H }
@decode
if !HaveSME2() || !IsFeatureImplemented(FEAT_SME_F16F16) then UNDEFINED;
constant integer registers = 2;
constant integer lane_bits = 16;

@encoding fsub_za_zw_4x4
@bits     110000011 sz:1 1000010 Rv:2 111 Zm:3 0001 off3:3
@requires FEAT_SME2, FEAT_SME_F64F64
@syntax   FSUB ZA.<T>[<Wv>, <offs>{, VGx4}], { <Zm1>.<T>-<Zm4>.<T> }
@decode
if !HaveSME2() then UNDEFINED;
if sz == '1' && !HaveSMEF64F64() then UNDEFINED;
constant integer registers = 4;
constant integer lane_bits = 32 << UInt(sz);

@encoding fsub_za_zw_4x4_16
@bits     11000001101001010 Rv:2 111 Zm:3 0001 off3:3
@requires FEAT_SME2, FEAT_SME_F16F16
@syntax   FSUB ZA.H[<Wv>, <offs>{, VGx4}], { <Zm1>.H-<Zm4>.H }
@decode
if !HaveSME2() || !IsFeatureImplemented(FEAT_SME_F16F16) then UNDEFINED;
constant integer registers = 4;
constant integer lane_bits = 16;

@shared-decode
integer list = registers * UInt(Zm);
integer selector = 8 + UInt(Rv);
integer displacement = UInt(off3);

@symbols
<T>    = sz { 0: S, 1: D }
<Wv>   = W[8 + Rv]
<offs> = off3

@symbols fsub_za_zw_2x2, fsub_za_zw_2x2_16
<Zm1>  = Z[Zm * 2]
<Zm2>  = Z[Zm * 2 + 1]

@symbols fsub_za_zw_4x4, fsub_za_zw_4x4_16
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
    bits(VL) left = ZAvector[row, VL];
    bits(VL) right = Z[list + i, VL];
    bits(VL) differences;
    for lane = 0 to (VL DIV lane_bits) - 1
        bits(lane_bits) a = Elem[left, lane, lane_bits];
        bits(lane_bits) b = Elem[right, lane, lane_bits];
        Elem[differences, lane, lane_bits] = FPSub_ZA(a, b, FPCR[]);
    ZAvector[row, VL] = differences;
