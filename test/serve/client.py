"""Does as client.c does, with the Python client."""
import sys

import aslmodel

if len(sys.argv) > 1:
    try:
        model = aslmodel.Model(options=sys.argv[1:])
        print("alive:", model.step(0))
    except aslmodel.ServerDied as death:
        print("dead:", death)
    sys.exit()


def is_refused(call, *args):
    try:
        call(*args)
    except aslmodel.RequestError:
        return 1
    return 0


with aslmodel.Model(svl=128) as model:
    model.set("za3.f32", [[1.5, 2], [-0.0]])
    model.set("z5.f16[1]", 2)
    model.set("z6.s", [-1])
    assert [model.get(name) for name in ("za[3]", "za[7]", "z5", "z6")] == [0x400000003FC00000, 1 << 31, 1 << 30, 2**32 - 1]
    model.load({"word": "0x0", "initial": {"x8": "0x1"}})
    model.set("z0.s", [1, 2, 3, 0x80000000])
    model.set("mem[0x10]", b"\xab\xcd\xef")
    print(model.get("mem[0x11,2]").hex(" "), "00")

    print(int(bool(model.retire(0xC1A01C10, {"za[1]": model.get("z0")}))))
    model.step("add za.s[w8, 0], {z0.s-z1.s}")
    print(*(f"{name}={value:#034x}" for name, value in model.changed().items()))
    model.override("za[1].s[0]", 3)
    verdict = model.compare({"za[1].s": [0, 4, 7, 0]})
    print(int(not verdict and verdict.status == "mismatch"), model.explain().splitlines()[-1].strip())
    print('{"name":"%s",' % model.case()["name"])
    print(*(model.get(f"za[1].s[{lane}]") for lane in range(4)))

    refusals = [is_refused(model.get, "z99"), is_refused(model.request, "get x0\nget x1"), is_refused(model.load, "none")]
    model.set("svcr", 1)
    print(*refusals, int(model.step(0xC1A01C10) == ("trap", "ZA off")))
    print(model.close())
