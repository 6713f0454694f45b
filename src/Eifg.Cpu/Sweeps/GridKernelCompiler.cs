using System.Reflection.Emit;
using Eifg.Backends;
using Eifg.Cpu.Simd;
using Eifg.Formulas;
using Eifg.Grids;

namespace Eifg.Cpu.Sweeps;

/// <summary>
/// Compiles a kernel to a loop over the cells of a bundle or a pencil (see <see cref="Tiling"/>). The code's last
/// argument is a count of rows.
/// </summary>
internal sealed class GridKernelCompiler : KernelCompiler
{
    // Lines take their classes in no order that the processor can foresee, which matters once a strip's table is larger
    // than this.
    private const int CachedTableBytes = 4 << 20;

    private readonly Plan plan;
    private readonly Tiling tiling;
    private readonly LocalBuilder cell, along, row;
    private readonly Dictionary<int, LocalBuilder> entries = [];

    public GridKernelCompiler(Plan plan, Pass pass, int index, Tiling tiling)
        : base(plan, pass, index, WithoutCopies(pass.Kernels[index], pass, tiling), tiling.Lanes, VectorsInCell(pass))
    {
        (this.plan, this.tiling) = (plan, tiling);
        (cell, along, row) = (Method.Variable(0), Method.Variable(0), Method.Variable(0));
    }

    private bool AtNodes => Pass.Space == Space.Nodes;

    /// <summary>
    /// Whether a pass's kernels read <see cref="MatrixOrder.Copies"/>, as a profile after the pass's own.
    /// </summary>
    public static bool ReadsCopies(Pass pass, Tiling tiling) =>
        tiling.Matrix is not null && pass.Space == Space.Modes && pass.ResultCount > 0;

    protected override void EmitLoop()
    {
        int cells = AtNodes ? tiling.Block.Columns : tiling.Block.Planes;
        int profileBytes = tiling.Matrix is null ? Lanes.NumberBytes : VectorsInCell(Pass) * Lanes.VectorBytes;

        // Each iteration evaluates several cells together, as far as the registers and the compile time allow.
        int most = !AtNodes || Nodes.Count > 200 ? 1 : Lanes.VectorBytes == 64 ? 4 : 2;
        int together = Enumerable.Range(1, most).Last(count => cells % count == 0);
        Method.Repeat(Method.Argument(3), () =>
        {
            Method.Repeat(cells / together, () =>
            {
                LookUpEntries();
                EmitFormulas(together * VectorsInCell(Pass));
                Method.Advance(cell, together * Lanes.CellBytes);
                Method.Advance(along, together * profileBytes);
            });
            Method.Advance(along, -(long)cells * profileBytes);
            Method.Advance(row, Lanes.NumberBytes);
        });
    }

    protected override Address Place(int array, int part, int copy) =>
        new(Pointer(array), (part + copy) * Lanes.VectorBytes, cell);

    protected override Vec ReadTable(VectorBlock block, Expr leaf, int copy)
    {
        if (leaf.Op == Op.Multiplier)
            return block.Load(new Address(entries[leaf.Index], leaf.Part * Lanes.VectorBytes));
        LocalBuilder values = Pointer(Slots.Profile(leaf.Index));

        // In a matrix, a profile differs in every lane of every cell.
        if (tiling.Matrix is not null)
            return block.Load(new Address(values, copy * Lanes.VectorBytes, along));
        StorageAxis axis = Pass.Profiles[leaf.Index].Axis;
        return (AtNodes, axis) switch
        {
            (true, StorageAxis.Column) => block.Broadcast(new Address(values, copy / 2 * Lanes.NumberBytes, along)),
            (true, _) => block.Load(new Address(values, copy % 2 * Lanes.VectorBytes)),
            (false, StorageAxis.Column) => block.Load(new Address(values)),
            (false, _) => block.Broadcast(new Address(values, 0, axis == StorageAxis.Plane ? along : row)),
        };
    }

    // At the nodes, both vectors of a cell hold real values, so the formulas are evaluated once for each vector.
    private static int VectorsInCell(Pass pass) => pass.Space == Space.Nodes ? 2 : 1;

    private static Kernel WithoutCopies(Kernel kernel, Pass pass, Tiling tiling)
    {
        Reduction Masked(Reduction reduction) => reduction with
        {
            Value = Expr.IfLess(0, Expr.Profile(pass.Profiles.Count), reduction.Kind.Identity(), reduction.Value),
        };
        return ReadsCopies(pass, tiling) ? kernel with { Reductions = [.. kernel.Reductions.Select(Masked)] } : kernel;
    }

    private void LookUpEntries()
    {
        foreach (IGrouping<int, Expr> read in Nodes.Where(node => node.Op == Op.Multiplier).GroupBy(node => node.Index))
        {
            (int table, int classBytes) = (read.Key, plan.Tables[read.Key].Width * Lanes.VectorBytes);
            LocalBuilder lineClass = Pointer(Slots.Classes(table));
            LocalBuilder Entries(int cellsAhead) =>
                Method.LookUp(Pointer(Slots.Entries(table)), new(lineClass, cellsAhead * sizeof(int)), classBytes);
            entries[table] = Entries(0);
            if ((long)plan.Tables[table].Classes * classBytes > CachedTableBytes)
            {
                LocalBuilder ahead = Entries(MultiplierTables.CellsAhead);
                foreach (Expr entry in read)
                    Method.Prefetch(new Address(ahead, entry.Part * Lanes.VectorBytes));
            }
            Method.Advance(lineClass, sizeof(int));
        }
    }
}
