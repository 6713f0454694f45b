"""Translates a kernel for the emulated driver.

ILGPU's PTX becomes C, an instruction a statement, and VkFFT's CUDA C needs only a few definitions to be C++.
Anything unknown is an error, so that new PTX is never run with a guessed meaning.
"""

import re
import sys

CUDA_PRELUDE = """
extern "C" {
struct Extent { unsigned x, y, z; };
extern Extent threadIdx, blockIdx, blockDim, gridDim;
void __syncthreads();
}
#define __global__
#define __device__
#define __constant__
#define __shared__
#define __launch_bounds__(threads)
struct double2 { double x, y; };
struct float2 { float x, y; };
#define fma __builtin_fma
"""

MOST_SHARED_BYTES = 49152
SPECIAL_REGISTERS = {"tid": "threadIdx", "ntid": "blockDim", "ctaid": "blockIdx", "nctaid": "gridDim"}
OPERATORS = {"add": "+", "sub": "-", "mul": "*", "div": "/", "rem": "%", "and": "&", "or": "|", "xor": "^"}
COMPARISONS = {"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">=", "lo": "<", "ls": "<=", "hi": ">", "hs": ">="}
ROUNDINGS = {"rmi": "__builtin_floor", "rpi": "__builtin_ceil", "rzi": "__builtin_trunc"}


def value(operand: str, kind: str) -> str:
    """A register, special register or literal, read as a PTX type."""
    if special := re.fullmatch(r"%(\w+)\.([xyz])", operand):
        return f"{SPECIAL_REGISTERS[special[1]]}.{special[2]}"
    if operand.startswith("%"):
        return f"_{operand[1:]}.{kind}"
    if kind[0] in "su" and not operand.startswith(("0d", "0f")):
        return f"({kind}){operand}ul"
    if operand[:2] in ("0d", "0f"):
        return f"(Register){{.u64 = 0x{operand[2:]}ul}}.{kind}"
    return f"(Register){{.u64 = {operand}ul}}.{kind}"


def access(name: str, options: list[str], operands: list[str]) -> str:
    """A load or a store, of one register or a vector of them, at [base + offset] in the instruction's address space."""
    kind, is_store = options[-1], name == "st"
    address, registers = (operands[0], operands[1:]) if is_store else (operands[-1], operands[:-1])
    space = next((option for option in options if option in ("param", "global", "shared")), "generic")
    base, _, offset = address.strip("[]").replace(" ", "").partition("+")
    start = value(base, "u64") if base.startswith("%") else f"(u64){base}"
    pairs = [(value(register, kind), f"at[{i}]") for i, register in enumerate(registers)]
    moves = " ".join(f"{place} = {register};" if is_store else f"{register} = {place};" for register, place in pairs)
    size = f"{len(registers)} * sizeof({kind})"
    site = f"{int(is_store)}, __COUNTER__"
    rest = {"param": "", "global": f", {site}", "shared": ", SHARED_BYTES", "generic": f", {site}, SHARED_BYTES"}[space]
    return f"{{ {kind} *at = in_{space}({start} + {offset or 0}, {size}{rest}); {moves} }}"


def comparison(test: str, kind: str, a: str, b: str) -> str:
    holds = f"{a} {COMPARISONS[test[:2]]} {b}"
    if not kind.startswith("f"):
        return holds
    unordered = f"__builtin_isunordered({a}, {b})"
    return f"{holds} || {unordered}" if test.endswith("u") else f"{holds} && !{unordered}"


def expression(name: str, options: list[str], sources: list[str]) -> tuple[str, str]:
    """The result of an instruction that writes one register, and its type."""
    kind = options[-1]
    a, b, c = ([value(source, kind) for source in sources] + ["", ""])[:3]
    if name == "mul" and "wide" in options:
        return f"({kind[0]}64){a} * {b}", f"{kind[0]}64"
    if name in OPERATORS and "hi" not in options:
        return f"{a} {OPERATORS[name]} {b}", kind
    if name == "cvt":
        return f"{ROUNDINGS.get(options[0], '')}({a})", options[-2]
    if name == "setp" and len(sources) == 3 and options[1] == "or":
        return f"({comparison(options[0], kind, a, b)}) || {value(sources[2], 'pred')}", "pred"
    if name == "setp":
        return comparison(options[0], kind, a, b), "pred"
    if name in ("shl", "shr"):
        return f"{a} {'<<' if name == 'shl' else '>>'} {value(sources[1], 'u32')}", kind
    if name == "selp":
        return f"{value(sources[2], 'pred')} ? {a} : {b}", kind
    if name == "mad" and "lo" in options:
        return f"{a} * {b} + {c}", kind
    if name == "cvta":
        window = "SHARED_WINDOW" if "shared" in options else "0"
        return f"{a} {'-' if 'to' in options else '+'} {window}", kind
    if name == "fma":
        return f"__builtin_fma{'f' if kind == 'f32' else ''}({a}, {b}, {c})", kind
    simple = {"mov": a, "neg": f"-{a}", "not": f"{'!' if kind == 'pred' else '~'}{a}"}
    if kind.startswith("f"):
        simple |= {"abs": f"__builtin_fabs({a})", "sqrt": f"__builtin_sqrt({a})"}
    if name not in simple:
        sys.exit(f"Unknown PTX instruction {name}.{'.'.join(options)}")
    return simple[name], kind


def statement(text: str) -> str:
    if text.endswith(":"):
        return text + ";"
    if guarded := re.fullmatch(r"@(!?)%(\w+)\s+(.*)", text, re.S):
        return f"if ({guarded[1]}_{guarded[2]}.pred) {{ {statement(guarded[3])} }}"
    if registers := re.fullmatch(r"\.reg\s+\S+\s+%(\w+)<(\d+)>", text):
        return "Register " + ", ".join(f"_{registers[1]}{i}" for i in range(int(registers[2]) + 1)) + ";"

    instruction, *rest = text.split(None, 1)
    name, *options = instruction.split(".")
    operands = re.findall(r"\[.*?\]|[^\s,{}]+", "".join(rest))
    if name == "ret":
        return "return;"
    if name == "bra":
        return f"goto {operands[0]};"
    if name == "bar":
        return "__syncthreads();"
    if name in ("ld", "st"):
        return access(name, options, operands)
    result, kind = expression(name, options, operands[1:])
    return f"{value(operands[0], kind)} = {result};"


def parameters(declarations: str) -> tuple[str, int]:
    """Points each parameter's name at its place in the packed arguments, and counts their bytes."""
    lines, offset = [], 0
    for alignment, bits, name, count in re.findall(r"\.param\s+(?:\.align (\d+)\s+)?\.[a-z](\d+)\s+(\w+)(?:\[(\d+)\])?", declarations):
        size = int(bits) // 8
        offset += -offset % int(alignment or size)
        lines.append(f"char *{name} = packed + {offset};")
        offset += size * int(count or 1)
    return "\n".join(lines), offset


def fused(instructions: list[str]) -> list[str]:
    """Fuses each sum with a product that feeds it, as NVIDIA's assembler may. ILGPU reuses registers, so the product's
    factors are copied aside, and forgotten at a label, where they may come from elsewhere."""
    result: list[str] = []
    factors: dict[str, tuple[str, str]] = {}
    for number, text in enumerate(instructions):
        if text.endswith(":"):
            factors.clear()
        arithmetic = re.fullmatch(r"(mul|add|sub)\.(f32|f64)\s+(\S+),\s*(\S+),\s*(\S+)", text)
        made = None
        if arithmetic:
            name, kind, target, a, b = arithmetic.groups()
            x, y = f"%left{number}_0", f"%right{number}_0"
            declare = [f".reg .{kind} {x[:-1]}<0>", f".reg .{kind} {y[:-1]}<0>"]
            if name == "mul":
                result += [*declare, f"mov.{kind} {x}, {a}", f"mov.{kind} {y}, {b}"]
                made = (x, y)
            elif a in factors:
                result += [declare[0], f"{'neg' if name == 'sub' else 'mov'}.{kind} {x}, {b}"]
                text = f"fma.{kind} {target}, {factors[a][0]}, {factors[a][1]}, {x}"
            elif b in factors:
                result += [declare[0], f"{'neg' if name == 'sub' else 'mov'}.{kind} {x}, {factors[b][0]}"]
                text = f"fma.{kind} {target}, {x}, {factors[b][1]}, {a}"
        result.append(text)
        if targets := re.match(r"(?:@\S+\s+)?(?!st\.)[\w.]+\s+(\{.*?\}|%\w+)", text):
            for register in re.findall(r"%\w+", targets[1]):
                factors.pop(register, None)
            if made:
                factors[targets[1]] = made
    return result


def from_ptx(ptx: str, fuses: bool) -> str:
    # Labels and parameters are numbered afresh, so that the same kernel always has the same text.
    numbers: dict[str, int] = {}
    ptx = re.sub(r"\b(L|_[a-z]\w*)_\d+", lambda name: f"n_{numbers.setdefault(name[0], len(numbers))}", re.sub(r"//.*", "", ptx))
    entry = re.search(r"\.entry\s+\w+\s*\((.*?)\)(.*?)\{(.*)\}", ptx, re.S)
    if entry is None or ".func" in ptx or ".local" in ptx:
        sys.exit("Expected one kernel, with every call inlined and every variable in a register.")
    text, shared_bytes = entry[3], 0
    for declaration, alignment, name, size in re.findall(r"(\.shared\s+\.align (\d+)\s+\.b8\s+(\w+)\[(\d+)\];)", text):
        # Each array is aligned no better than it asks to be.
        shared_bytes += -shared_bytes % int(alignment) + int(alignment) % 16
        text = re.sub(rf"\b{name}\b", str(shared_bytes), text.replace(declaration, ""))
        shared_bytes += int(size)
    if shared_bytes > MOST_SHARED_BYTES:
        sys.exit(f"The kernel uses {shared_bytes} bytes of shared memory.")
    instructions = [each.rstrip(";").strip() for each in re.findall(r"\w+:|\S[^;]*;", text)]
    body = "\n".join(map(statement, fused(instructions) if fuses else instructions))
    names, size = parameters(entry[1])
    most_threads = re.search(r"\.maxntid (\d+)", entry[2])
    return (f'#include "kernel.h"\n#define SHARED_BYTES {shared_bytes}\n'
            f"u64 packed_bytes = {size}, shared_bytes = SHARED_BYTES;\n"
            f"u32 most_threads = {most_threads[1] if most_threads else 0};\n"
            f"void kernel(void **arguments, char *packed) {{\n{names}\n{body}\n}}\n")


def from_cuda(source: str) -> str:
    entry = re.search(r"(VkFFT_main\w*)\s*\((.*?)\)\s*\{", source, re.S)
    if entry is None:
        sys.exit("Expected a kernel of VkFFT's.")
    types = [re.sub(r"\w+$", "", parameter.strip()) for parameter in entry[2].split(",")]
    arguments = ", ".join(f"*({each} *)arguments[{i}]" for i, each in enumerate(types))
    return f'{CUDA_PRELUDE}{source}\nextern "C" void kernel(void **arguments, char *) {{ {entry[1]}({arguments}); }}\n'
