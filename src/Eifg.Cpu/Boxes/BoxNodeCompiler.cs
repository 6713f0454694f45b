using System.Reflection.Emit;
using Eifg.Backends;
using Eifg.Cpu.Simd;
using Eifg.Cpu.Sweeps;
using Eifg.Formulas;
using Eifg.Grids;

namespace Eifg.Cpu.Boxes;

/// <summary>
/// Compiles a kernel to a loop over some lines of a box and the same nodes of a slab. The code's last arguments are the
/// count of lines, the vectors in each, and the bytes from one of the box's lines to the next. After the pass's
/// profiles, the frame has a mask with a number for each column, which is 0 where the kernel must have no effect, and
/// then memory to prefetch.
/// </summary>
internal sealed class BoxNodeCompiler : KernelCompiler
{
    private readonly Plan plan;
    private readonly bool isPrefetching;
    private readonly LocalBuilder inBox, inSlab, column, line;

    public BoxNodeCompiler(Plan plan, Pass pass, int index, Lanes lanes)
        : base(plan, pass, index, Masked(pass.Kernels[index], Expr.Profile(MaskOf(pass))), lanes, vectorsApart: 1)
    {
        (this.plan, isPrefetching) = (plan, pass.Kernels[index].Partners is null);
        (inBox, inSlab, column, line) =
            (Method.Variable(0), Method.Variable(0), Method.Variable(0), Method.Variable(0));
    }

    public static int MaskOf(Pass pass) => pass.Profiles.Count;

    public static int AheadOf(Pass pass) => pass.Profiles.Count + 1;

    protected override void EmitLoop()
    {
        LocalBuilder vectors = Method.Argument(4), pitch = Method.Argument(5);
        LocalBuilder boxLine = Method.Variable(0), slabLine = Method.Variable(0), zero = Method.Variable(0);
        LocalBuilder ahead = Method.ReadPointer(new(Method.Argument(0), Slots.Profile(AheadOf(Pass)) * IntPtr.Size));
        Method.Repeat(Method.Argument(3), () =>
        {
            Method.Set(inBox, boxLine);
            Method.Set(inSlab, slabLine);
            Method.Set(column, zero);
            Method.Repeat(Method.Variable(new Address(vectors)), () =>
            {
                if (isPrefetching)
                    Method.Prefetch(new Address(ahead, 0, inBox));
                EmitFormulas(copies: 1);
                foreach (LocalBuilder offset in (LocalBuilder[])[inBox, inSlab, column])
                    Method.Advance(offset, Lanes.VectorBytes);
            });
            Method.Advance(boxLine, 0, pitch);
            Method.Advance(slabLine, new SlabLayout(plan.Block, Lanes).LineBytes);
            Method.Advance(line, Lanes.NumberBytes);
        });
    }

    protected override Address Place(int array, int part, int copy) =>
        new(Pointer(array), 0, plan.Arrays[array].BoxFamily is null ? inSlab : inBox);

    protected override Vec ReadTable(VectorBlock block, Expr leaf, int copy) =>
        leaf.Index == MaskOf(Pass) || Pass.Profiles[leaf.Index].Axis == StorageAxis.Column
            ? block.Load(new Address(Pointer(Slots.Profile(leaf.Index)), 0, column))
            : block.Broadcast(new Address(Pointer(Slots.Profile(leaf.Index)), 0, line));

    private static Kernel Masked(Kernel kernel, Expr mask)
    {
        Expr Within(Expr value, Expr otherwise) => Expr.IfLess(0, mask, value, otherwise);
        return kernel with
        {
            Stores =
                [.. kernel.Stores.Select(each => each with { Value = Within(each.Value, Expr.Value(each.Array)) })],
            Reductions =
                [.. kernel.Reductions.Select(each => each with { Value = Within(each.Value, each.Kind.Identity()) })],
            Guards = [.. kernel.Guards.Select(each => each with { Value = Within(each.Value, 0) })],
        };
    }
}
