using System.Numerics;
using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Gpu.Devices;
using Eifg.Grids;

namespace Eifg.Gpu.Checks;

/// <summary>
/// Interprets a pass's kernels on the host, one formula node at a time, on miniature arrays that are laid out as
/// on the device. A reduction counts each point as often as the device's grid copies it.
/// </summary>
internal sealed class HostPass<T, TTotal>(
    Plan plan, Pass pass, Dictionary<int, Bounded<T>[]> arrays, T[][] tables, double[] scalars, CheckGrid grid)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TTotal : unmanaged, IFloatingPointIeee754<TTotal>
{
    private readonly LocalBlock block = plan.Block;

    public List<Bounded<TTotal>> Results { get; } = [];

    /// <summary>The value of every guard at every node or mode.</summary>
    public List<Bounded<T>> Guarded { get; } = [];

    public void Run()
    {
        foreach ((int index, Kernel kernel) in pass.Kernels.Index().Where(each => each.Item.Partners is null))
        {
            Kernel? before = pass.Kernels.ElementAtOrDefault(index - 1);
            List<Expr> ofPartners = before?.Partners is null ? [] : before.Formulas.BottomUp();
            List<Expr> nodes = kernel.Formulas.BottomUp();
            Dictionary<Expr, Bounded<T>> values = [];
            List<Bounded<T>>[] terms = [.. kernel.Reductions.Select(_ => new List<Bounded<T>>())];
            foreach (Spot spot in Spots(kernel.Members))
            {
                int copies = grid.Copies(spot.Line, spot.Column);
                if (copies == 0)
                    continue;
                int partners = before?.Partners is null ? 0
                    : before.Partners == Partners.All ? kernel.Members
                    : spot.Member;
                foreach (int partner in Enumerable.Range(0, partners).Where(partner => partner != spot.Member))
                    Evaluate(before!, ofPartners, spot with { Member = partner, PartnerOf = spot.Member }, values);
                Evaluate(kernel, nodes, spot, values);
                foreach ((int i, Reduction reduction) in kernel.Reductions.Index())
                    terms[i].AddRange(Enumerable.Repeat(values[reduction.Value], copies));
                Guarded.AddRange(kernel.Guards.Select(guard => values[guard.Value]));
            }
            Results.AddRange(kernel.Reductions.Zip(terms, (reduction, each) => Reduce(reduction.Kind, each)));
        }
    }

    private static Bounded<T> Apply(Expr node, Dictionary<Expr, Bounded<T>> values) => node.Op == Op.IfLess
        ? Bounded<T>.IfLess(values[node.Args[0]], values[node.Args[1]], values[node.Args[2]], values[node.Args[3]])
        : Bounded<T>.Apply(node.Op, values[node.Args[0]], values[node.Args[^1]]);

    private static Bounded<TTotal> Reduce(ReductionKind kind, List<Bounded<T>> terms) => kind switch
    {
        _ when !terms.All(term => term.IsKnown) => new(double.NaN, double.PositiveInfinity),
        ReductionKind.Sum => Bounded<TTotal>.Rounded(
            terms.Sum(term => term.Value),
            terms.Sum(term => term.Error + terms.Count * Bounded<TTotal>.Epsilon * Math.Abs(term.Value))),
        ReductionKind.Min => new(terms.Min(term => term.Value), terms.Max(term => term.Error)),
        _ => new(terms.Max(term => term.Value), terms.Max(term => term.Error)),
    };

    private void Evaluate(Kernel kernel, List<Expr> nodes, Spot spot, Dictionary<Expr, Bounded<T>> values)
    {
        foreach (Expr node in nodes)
            values[node] = node.Args.IsEmpty ? Leaf(node, spot) : Apply(node, values);
        foreach (Store store in kernel.Stores)
            arrays[store.Array][Offset(store.Array, spot) + store.Part] = values[store.Value];
    }

    private IEnumerable<Spot> Spots(int members) =>
        from line in Enumerable.Range(0, (int)block.Lines)
        from column in Enumerable.Range(0, block.ColumnsIn(pass.Space))
        from member in Enumerable.Range(0, members)
        select new Spot(line, column, member);

    private long Offset(int array, Spot spot) =>
        (plan.Arrays[array].Members > 1 ? spot.Member : 0) * block.MemberLength
        + spot.Line * block.Pitch + spot.Column * pass.Space.Parts;

    private Bounded<T> Leaf(Expr leaf, Spot spot) => leaf.Op switch
    {
        Op.Value => arrays[leaf.Index][Offset(leaf.Index, spot) + leaf.Part],
        Op.Constant => Bounded<T>.Exact(leaf.Number),
        Op.Word => new((uint)leaf.Index, 0),
        Op.Member => Bounded<T>.Exact(spot.Member),
        Op.Scalar => Bounded<T>.Exact(scalars[leaf.Index]),
        Op.GrainValue => Bounded<T>.Exact(MadeUpValues.Of(spot.PartnerOf ?? spot.Member, spot.Member, leaf.Index)),
        Op.Profile => Bounded<T>.Exact(pass.Profiles[leaf.Index].Values[pass.Profiles[leaf.Index].Axis switch
        {
            StorageAxis.Plane => spot.Line / block.Rows,
            StorageAxis.Row => spot.Line % block.Rows,
            _ => spot.Column,
        }]),
        _ => Bounded<T>.Exact(Multiplier(leaf.Index, leaf.Part, spot)),
    };

    private double Multiplier(int table, int entry, Spot spot)
    {
        (int width, _, int[] classOfLine, _) = plan.Tables[table];
        int row = classOfLine[spot.Line] * width + entry;
        return double.CreateTruncating(tables[table][row * block.ModeColumns + spot.Column]);
    }

    private readonly record struct Spot(int Line, int Column, int Member, int? PartnerOf = null);
}
