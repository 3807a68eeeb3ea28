// SME2's integer ADD and SUB to ZA array vectors, one vector a clock.
//
//   ADD ZA.T[Wv, off, VGx], {Zn...}, Zm        ZA = Zn + Zm
//   ADD ZA.T[Wv, off, VGx], {Zn...}, {Zm...}   ZA = Zn + Zm, vector by vector
//   ADD ZA.T[Wv, off, VGx], {Zm...}            ZA = ZA + Zm
module za_unit #(
    parameter int SVL = 512,
    localparam int ROWS = SVL / 8,
    localparam int ROW_BITS = $clog2(ROWS)
) (
    input logic clock,
    input logic reset,
    // The planted bug: in lane 1, a 64-bit subtraction loses the borrow between its halves.
    input logic bug,

    // The registers that the unit reads. W8 to W11 select the rows.
    input logic [SVL-1:0] z[32],
    input logic [31:0] w[4],

    // An instruction starts on a clock at which `issue` and `ready` are both set.
    input  logic        issue,
    input  logic [31:0] word,
    output logic        ready,

    // What it does: each write to ZA, and `retired` with the last.
    output logic                wrote,
    output logic [ROW_BITS-1:0] row,
    output logic [     SVL-1:0] data,
    output logic                retired
);
  logic [SVL-1:0] za[ROWS];
  /* verilator lint_off UNUSEDSIGNAL */
  logic [31:0] running;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [1:0] turn;

  wire has_groups = running[23];
  wire is_double = running[22];
  wire accumulates = running[10];
  wire subtracts = running[3];
  wire has_four = has_groups ? running[16] : running[20];

  // A group starts at a multiple of its length, but the list beside a single vector starts anywhere, and wraps.
  wire [4:0] group_mask = has_four ? 5'b11100 : 5'b11110;
  wire [4:0] first = (has_groups ? running[9:5] & group_mask : running[9:5]) + 5'(turn);
  wire [4:0] second = has_groups ? (running[20:16] & group_mask) + 5'(turn) : {1'b0, running[19:16]};

  // The rows of a group lie evenly spaced over the array.
  wire [ROW_BITS-1:0] stride = ROW_BITS'(has_four ? ROWS / 4 : ROWS / 2);
  wire [ROW_BITS-1:0] selected = ROW_BITS'(w[running[14:13]]) + ROW_BITS'(running[2:0]);
  wire [ROW_BITS-1:0] target = (selected & (stride - 1)) + ROW_BITS'(turn) * stride;

  wire [SVL-1:0] left = accumulates ? za[target] : z[first];
  wire [SVL-1:0] right = (accumulates ? z[first] : z[second]) ^ {SVL{subtracts}};
  logic [SVL-1:0] sum;

  // Two 32-bit adders in each 64 bits, chained for 64-bit lanes.
  for (genvar at = 0; at < SVL; at += 64) begin : adders
    wire [32:0] low = 33'(left[at+:32]) + 33'(right[at+:32]) + 33'(subtracts);
    wire carry = is_double && !(bug && subtracts && at == 64) ? low[32] : subtracts;
    assign sum[at+:64] = {left[at+32+:32] + right[at+32+:32] + 32'(carry), low[31:0]};
  end

  wire is_last = turn == (has_four ? 2'd3 : 2'd1);

  always_ff @(posedge clock) begin
    wrote <= !reset && !ready;
    retired <= !reset && !ready && is_last;
    row <= target;
    data <= sum;
    if (reset) begin
      za <= '{default: '0};
      ready <= 1;
    end else if (ready) begin
      running <= word;
      turn <= 0;
      ready <= !issue;
    end else begin
      za[target] <= sum;
      turn <= turn + 1;
      ready <= is_last;
    end
  end
endmodule
