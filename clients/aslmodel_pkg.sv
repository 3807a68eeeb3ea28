// Lock-step with aslmodel, from SystemVerilog. Compile it with aslmodel_dpi.c. docs/lockstep.md is the manual.
//
//   aslmodel model = new(512);
//   model.set("z0", z0);
//   model.wrote("za[0]", row);
//   if (!passed(model.retire(word))) $fatal(1, "%s", model.explain());
//
// A bad request, or the death of the server, is fatal. A value with X or Z bits is a bad request.
package aslmodel_pkg;

  // As in aslmodel.h.
  typedef enum int {
    ASLMODEL_OK,
    ASLMODEL_ALLOWED,
    ASLMODEL_KNOWN,
    ASLMODEL_MISMATCH,
    ASLMODEL_UNKNOWN,
    ASLMODEL_UNDEFINED,
    ASLMODEL_TRAP,
    ASLMODEL_FAULT,
    ASLMODEL_EXCEPTION,
    ASLMODEL_ERROR,
    ASLMODEL_DEAD
  } status_t;

  // Wide enough for any register. Lane 0 is at the right, as is the byte with the lowest address.
  typedef logic [2047:0] value_t;

  import "DPI-C" function chandle aslmodel_dpi_open(input string arguments);
  import "DPI-C" function int aslmodel_dpi_close(input chandle server);
  import "DPI-C" function void aslmodel_dpi_set_lag(input chandle server, input int instructions);
  import "DPI-C" function int aslmodel_dpi_last(input chandle server);
  import "DPI-C" function int aslmodel_dpi_request(input chandle server, input string line);
  import "DPI-C" function string aslmodel_dpi_message(input chandle server);
  import "DPI-C" function string aslmodel_dpi_explain(input chandle server);

  // Whether the device agreed, or differed only as the architecture or a --known file allows.
  function automatic bit passed(status_t status);
    return status <= ASLMODEL_KNOWN;
  endfunction

  class aslmodel;
    local chandle server;
    local string writes;

    // Starts a server. `model` is a folder that `aslmodel generate` wrote. Zero and "" leave the defaults.
    // `options` are more arguments of `aslmodel serve`, with spaces between them.
    function new(int svl = 0, string model = "", string profile = "", int vl = 0, string options = "");
      string arguments = options;
      for (int at = 0; at < arguments.len(); at++) if (arguments.getc(at) == " ") arguments.putc(at, "\n");
      if (options != "") arguments = {arguments, "\n"};
      if (svl != 0) arguments = $sformatf("%s--svl=%0d\n", arguments, svl);
      if (vl != 0) arguments = $sformatf("%s--vl=%0d\n", arguments, vl);
      if (model != "") arguments = $sformatf("%s--model=%s\n", arguments, model);
      if (profile != "") arguments = $sformatf("%s--profile=%s\n", arguments, profile);
      server = aslmodel_dpi_open(arguments);
      writes = "";
      if (aslmodel_dpi_last(server) != ASLMODEL_OK) $fatal(1, "aslmodel: %s", aslmodel_dpi_message(server));
    endfunction

    // Ends the server. Gives its exit status, which is 0 if no comparison failed.
    function int close();
      int exit_status = aslmodel_dpi_close(open_server());
      server = null;
      return exit_status;
    endfunction

    // Any request of the protocol.
    function status_t request(string line);
      int status = aslmodel_dpi_request(open_server(), line);
      if (status >= ASLMODEL_ERROR) $fatal(1, "aslmodel: %s", message());
      return status_t'(status);
    endfunction

    // The rest of the last reply.
    function string message();
      return aslmodel_dpi_message(open_server());
    endfunction

    // Maps an ELF program, and sets pc to its entry.
    function void load(string file);
      must({"load ", file});
    endfunction

    // A name is a register, or a view such as "w8" or "za1h.s[2]".
    function void set(string name, value_t value);
      must($sformatf("set %s=0x%0h", name, value));
    endfunction

    function void set_memory(longint unsigned address, value_t data, int size);
      must({"set ", memory_item(address, data, size)});
    endfunction

    function void get(string name, output value_t value);
      string digits;
      value = '0;
      must({"get ", name});
      digits = message();
      if (digits.substr(0, 1) != "0x" || digits.len() > 2 + 512) $fatal(1, "aslmodel: %s is no register", name);
      for (int at = 2; at < digits.len(); at++) begin
        string digit = digits.substr(at, at);
        value = {value[2043:0], 4'(digit.atohex())};
      end
    endfunction

    // Runs a word on the model, and gives its outcome.
    function status_t step(logic [31:0] word);
      return request($sformatf("step 0x%h", word));
    endfunction

    // What the last step changed, as NAME=VALUE items.
    function string changed();
      must("changed");
      return message();
    endfunction

    // Between a step and its comparison: the model takes this value, and it is not compared.
    function void override(string name, value_t value);
      must($sformatf("override %s=0x%0h", name, value));
    endfunction

    // These three note what the device did, for the next comparison. Whatever is not noted, it left as it was.
    function void wrote(string name, value_t value);
      note($sformatf("%s=0x%0h", name, value));
    endfunction

    function void stored(longint unsigned address, value_t data, int size);
      note(memory_item(address, data, size));
    endfunction

    // An item as text, such as "outcome=trap".
    function void note(string item);
      writes = {writes, " ", item};
    endfunction

    // Judges what has been noted against the last step.
    function status_t compare();
      return judge("compare");
    endfunction

    // Steps and compares, in one exchange.
    function status_t retire(logic [31:0] word);
      return judge($sformatf("retire 0x%h", word));
    endfunction

    // Lets the model lag so many instructions behind. A later `retire`, or `sync`, then gives the first failure.
    function void set_lag(int instructions);
      aslmodel_dpi_set_lag(open_server(), instructions);
    endfunction

    function status_t sync();
      return request("sync");
    endfunction

    // The last step in words, on several lines.
    function string explain();
      return aslmodel_dpi_explain(open_server());
    endfunction

    // The last step as a line of JSON, for `aslmodel check` and `aslmodel run`.
    function string last_case();
      must("case");
      return message();
    endfunction

    // For a request that gives no status, and so can't pass on the failure of a model that lags.
    local function void must(string line);
      status_t status = request(line);
      if (status != ASLMODEL_OK) $fatal(1, "aslmodel: %s", message());
    endfunction

    local function status_t judge(string start);
      string line = {start, writes};
      writes = "";
      return request(line);
    endfunction

    local function string memory_item(longint unsigned address, value_t data, int size);
      string item = $sformatf("mem[0x%0h]=", address);
      if (size < 1 || size > 256) $fatal(1, "aslmodel: a value holds 1 to 256 bytes, not %0d", size);
      for (int at = 0; at < size; at++) item = $sformatf("%s%h", item, data[8*at+:8]);
      return item;
    endfunction

    local function chandle open_server();
      if (server == null) $fatal(1, "aslmodel: the server was closed");
      return server;
    endfunction
  endclass

endpackage
