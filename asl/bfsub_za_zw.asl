@instruction BFSUB
// Takes each register of a list of two or four away from a row of ZA.
// Lanes are BFloat16, rounded once. A NaN result is always the default NaN, and no exception is recorded.

@encoding bfsub_za_zw_2x2_16
@bits     11000001111001000 Rv:2 111 Zm:4 001 off3:3
@requires FEAT_SME2, FEAT_SVE_B16B16
@syntax   BFSUB ZA.H[<Wv>, <offs>{, VGx2}], { <Zm1>.H-<Zm2>.H }
@decode
if !HaveSME2() || !IsFeatureImplemented(FEAT_SVE_B16B16) then UNDEFINED;
constant integer registers = 2;

@encoding bfsub_za_zw_4x4_16
@bits     11000001111001010 Rv:2 111 Zm:3 0001 off3:3
@requires FEAT_SME2, FEAT_SVE_B16B16
@syntax   BFSUB ZA.H[<Wv>, <offs>{, VGx4}], { <Zm1>.H-<Zm4>.H }
@decode
if !HaveSME2() || !IsFeatureImplemented(FEAT_SVE_B16B16) then UNDEFINED;
constant integer registers = 4;

@shared-decode
constant integer lane_bits = 16;
integer list = registers * UInt(Zm);
integer selector = 8 + UInt(Rv);
integer displacement = UInt(off3);

@symbols
<Wv>   = W[8 + Rv]
<offs> = off3

@symbols bfsub_za_zw_2x2_16
<Zm1>  = Z[Zm * 2]
<Zm2>  = Z[Zm * 2 + 1]

@symbols bfsub_za_zw_4x4_16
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
        Elem[differences, lane, lane_bits] = BFSub_ZA(a, b, FPCR[]);
    ZAvector[row, VL] = differences;
