// Runs random instructions on za_unit, and has aslmodel judge each one as it retires.
// +bug plants the bug, +count=N sets how many instructions run, and +seed=N which.
module testbench #(
    parameter int SVL = 512
);
  import aslmodel_pkg::*;

  logic clock = 0, reset = 1, bug, issue = 0, ready, wrote, retired;
  logic [SVL-1:0] z[32], data;
  logic [31:0] w[4], word;
  logic [$clog2(SVL/8)-1:0] row;

  za_unit #(.SVL(SVL)) unit (.*);

  initial forever #1 clock = !clock;

  aslmodel model;
  int count = 2000, filled = 0, agreed = 0;
  logic [31:0] seed = 1;

  function automatic logic [31:0] draw();
    seed = seed * 1664525 + 1013904223;
    return (seed ^ (seed >> 15)) * 32'h2c1b3c6d ^ (seed >> 13);
  endfunction

  // The fixed bits of each form, and those that are free. Bit 3 turns ADD into SUB, and bit 22 .S into .D.
  function automatic logic [31:0] draw_word();
    logic [31:0] form = draw() % 6, free = draw();
    case (form)
      0: return 32'hc1201810 | (free & 32'h004f63ef);
      1: return 32'hc1301810 | (free & 32'h004f63ef);
      2: return 32'hc1a01810 | (free & 32'h005e63cf);
      3: return 32'hc1a11810 | (free & 32'h005c638f);
      4: return 32'hc1a01c10 | (free & 32'h004063cf);
      default: return 32'hc1a11c10 | (free & 32'h0040638f);
    endcase
  endfunction

  // What the rest of a core would write between two instructions, the model is told of too.
  task automatic write_registers(int number);
    logic [SVL-1:0] vector;
    logic [31:0] scalar = draw();
    for (int at = 0; at < SVL; at += 32) vector[at+:32] = draw();
    z[number] <= vector;
    w[number%4] <= scalar;
    model.set($sformatf("z%0d", number), value_t'(vector));
    model.set($sformatf("w%0d", 8 + number % 4), value_t'(scalar));
  endtask

  task automatic judge();
    status_t status = model.retire(word);
    if (!passed(status)) begin
      string first = model.message();
      string explanation = model.explain();
      $display("%s\nFAIL: %s", explanation, first);
      void'(model.close());
      $fatal(1, "the unit and the model differ");
    end
    agreed++;
  endtask

  initial begin
    bug = $test$plusargs("bug") != 0;
    if ($value$plusargs("count=%d", count) != 0 && count < 1) $fatal(1, "+count is at least 1");
    if ($value$plusargs("seed=%d", seed) != 0) $display("seed %0d", seed);
    model = new(SVL);
  end

  always @(posedge clock) begin
    issue <= 0;
    if (reset) begin
      write_registers(filled);
      filled <= filled + 1;
      reset  <= filled < 31;
    end else begin
      if (wrote) model.wrote($sformatf("za[%0d]", row), value_t'(data));
      if (retired) judge();
      if (agreed == count) begin
        if (model.close() == 0) $display("PASS: %0d instructions agreed with the model at %0d bits", count, SVL);
        $finish;
      end else if (ready && !issue) begin
        write_registers(draw() % 32);
        word  <= draw_word();
        issue <= 1;
      end
    end
  end
endmodule
