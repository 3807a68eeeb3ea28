// prelude
// The registers, for a spec that has no shared pseudocode. A second form of an accessor takes its width as ASL0 does.

// Register 31 reads as zero and ignores writes.
accessor X{width}(n : integer) <=> value : bits(width)
begin
    getter
        return if n == 31 then Zeros{width}() else _R[[n]][0+:width];
    end;
    setter
        if n != 31 then _R[[n]] = ZeroExtend{64}(value); end;
    end;
end;

accessor SP{width}() <=> value : bits(width)
begin
    getter
        return SP_EL0()[0+:width];
    end;
    setter
        SP_EL0() = ZeroExtend{64}(value);
    end;
end;

accessor Z{width}(n : integer) <=> value : bits(width)
begin
    getter
        assert width == CurrentVL();
        return _Z[[n]][0+:width];
    end;
    setter
        assert width == CurrentVL();
        _Z[[n]][0+:width] = value;
    end;
end;

accessor P{width}(n : integer) <=> value : bits(width)
begin
    getter
        assert width == CurrentVL() DIV 8;
        return _P[[n]][0+:width];
    end;
    setter
        assert width == CurrentVL() DIV 8;
        _P[[n]][0+:width] = value;
    end;
end;

accessor ZAvector{width}(row : integer) <=> value : bits(width)
begin
    getter
        assert width == CurrentSVL() && row < width DIV 8;
        return _ZA[[row]][0+:width];
    end;
    setter
        assert width == CurrentSVL() && row < width DIV 8;
        _ZA[[row]][0+:width] = value;
    end;
end;

// The low part of a Z register. A write clears the rest.
accessor V{width}(n : integer) <=> value : bits(width)
begin
    getter
        assert width <= 128;
        return _Z[[n]][0+:width];
    end;
    setter
        let VL = CurrentVL();
        Z{VL}(n) = ZeroExtend{VL}(value);
    end;
end;

accessor ZT0{width}() <=> value : bits(width)
begin
    getter
        assert width == 512;
        return _ZT0[0+:width];
    end;
    setter
        assert width == 512;
        _ZT0[0+:width] = value;
    end;
end;

accessor X(n : integer, width : integer) <=> value : bits(width)
begin
    getter return X{width}(n); end;
    setter X{width}(n) = value; end;
end;

accessor Z(n : integer, width : integer) <=> value : bits(width)
begin
    getter return Z{width}(n); end;
    setter Z{width}(n) = value; end;
end;

accessor P(n : integer, width : integer) <=> value : bits(width)
begin
    getter return P{width}(n); end;
    setter P{width}(n) = value; end;
end;

accessor ZAvector(n : integer, width : integer) <=> value : bits(width)
begin
    getter return ZAvector{width}(n); end;
    setter ZAvector{width}(n) = value; end;
end;

accessor V(n : integer, width : integer) <=> value : bits(width)
begin
    getter return V{width}(n); end;
    setter V{width}(n) = value; end;
end;

accessor ZT0(width : integer) <=> value : bits(width)
begin
    getter return ZT0{width}(); end;
    setter ZT0{width}() = value; end;
end;

accessor SP(width : integer) <=> value : bits(width)
begin
    getter return SP{width}(); end;
    setter SP{width}() = value; end;
end;

accessor SP() <=> value : bits(64)
begin
    getter return SP{64}(); end;
    setter SP{64}() = value; end;
end;

func PC64() => bits(64) begin return _PC; end;
