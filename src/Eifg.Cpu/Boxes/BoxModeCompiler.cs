using System.Reflection.Emit;
using Eifg.Backends;
using Eifg.Cpu.Simd;
using Eifg.Cpu.Sweeps;
using Eifg.Formulas;
using Eifg.Grids;

namespace Eifg.Cpu.Boxes;

/// <summary>
/// Compiles a kernel to a loop over one tile of a box's modes (see <see cref="BoxLayout"/>). It takes the columns k and
/// -k together, since they mostly share their φ functions, which are most of the work. The code's last arguments are
/// the count of such pairs, the count of columns that are their own mirror images, and <see
/// cref="AxisCode.PairsFirst"/>.
/// </summary>
internal sealed class BoxModeCompiler : KernelCompiler
{
    private readonly bool[] isEven;
    private (LocalBuilder Cell, LocalBuilder Number)[] columns = [];

    public BoxModeCompiler(Plan plan, Pass pass, Lanes lanes)
        : base(plan, pass, 0, pass.Kernels[0], lanes, vectorsApart: 1)
    {
        BoxSizes sizes = plan.Boxes[0].Sizes;
        bool IsEven(double[] values) => sizes.AllAlong(2).All(each =>
        {
            (int start, int length) = (sizes.StartOf(2, each.Length, each.IsMirrored), each.Length);
            return Enumerable.Range(1, length - 1).All(k => values[start + k] == values[start + length - k]);
        });
        isEven = [.. pass.Profiles.Select(each => each.Axis == StorageAxis.Column && IsEven(each.Values))];
    }

    protected override void EmitLoop()
    {
        (LocalBuilder place, LocalBuilder zero) = (Method.Argument(5), Method.Variable(0));
        foreach (int together in (int[])[2, 1])
        {
            Method.RepeatIfAny(Method.Argument(together == 2 ? 3 : 4), () =>
            {
                columns =
                [
                    .. from copy in Enumerable.Range(0, together)
                    let at = new Address(place, copy * sizeof(int))
                    select (Method.LookUp(zero, at, Lanes.CellBytes), Method.LookUp(zero, at, Lanes.NumberBytes)),
                ];
                EmitFormulas(together);
                Method.Advance(place, together * sizeof(int));
            });
        }
    }

    protected override Address Place(int array, int part, int copy) =>
        new(Pointer(array), part * Lanes.VectorBytes, columns[copy].Cell);

    protected override Vec ReadTable(VectorBlock block, Expr leaf, int copy)
    {
        LocalBuilder values = Pointer(Slots.Profile(leaf.Index));
        return Pass.Profiles[leaf.Index].Axis == StorageAxis.Column
            ? block.Broadcast(new Address(values, 0, columns[isEven[leaf.Index] ? 0 : copy].Number))
            : block.Load(new Address(values));
    }
}
