module client;
  import aslmodel_pkg::*;
  aslmodel model;
  value_t value;
  status_t status;
  string text;

  initial begin
    model = new(128, "", "", 0, "--without FEAT_SME_I16I64");
    model.set("z0", value_t'(64'h2_00000001));
    model.set_memory(64'h10, value_t'(16'h1234), 2);
    status = model.request("get mem[0x10,2]");
    text = model.message();
    if (passed(status)) $display("ok %s", text);
    status = model.step(32'hc1a01c10);
    text = model.changed();
    $display("%s", text);
    model.override("za[0].s[0]", value_t'(7));
    model.wrote("za[0].s[1]", value_t'(2));
    model.stored(64'h11, value_t'(8'h56), 1);
    status = model.compare();
    text = model.message();
    $display("%s %s", status.name(), text);
    model.get("za[0]", value);
    text = model.last_case();
    $display("%0h %s", value, text.substr(0, 15));
    model.set_lag(8);
    status = model.retire(32'hc1a01c10);
    $write("%s ", status.name());
    status = model.sync();
    $display("%s", status.name());
    status = model.step(32'hc1e01c10);
    $display("%s %0d", status.name(), model.close());
    $finish;
  end
endmodule
