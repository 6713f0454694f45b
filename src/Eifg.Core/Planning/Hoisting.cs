using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Grids;
using Eifg.Problems;

namespace Eifg.Planning;

/// <summary>
/// Rewrites a pass's kernels so that they use only primitives. A sub-formula that depends on time alone becomes a
/// scalar, one that depends on one axis alone a profile, and one of a grain or a pair alone a value of theirs. All are
/// worked out on the host, in double.
/// </summary>
internal sealed class Hoisting
{
    private readonly PlanBuilder plan;
    private readonly Grid grid;
    private readonly Space space;
    private readonly int? boxFamily;

    /// <param name="plan">The plan that the pass is part of.</param>
    /// <param name="space">Where the kernels run.</param>
    /// <param name="kernels">The kernels, with no sums left in them.</param>
    /// <param name="boxFamily">The family at whose boxes' modes they run, if they do.</param>
    public Hoisting(PlanBuilder plan, Space space, IEnumerable<Kernel> kernels, int? boxFamily)
    {
        Model model = plan.Model;
        (this.plan, grid, this.space, this.boxFamily) = (plan, model.Grid, space, boxFamily);
        List<Kernel> placed =
            [.. kernels.Select(kernel => kernel.Map(formula => WithoutFlatAxes(WhiteNoise.Expand(formula, model))))];
        Expr[] formulas = [.. placed.SelectMany(kernel => kernel.Formulas)];

        bool scalarsFit = formulas.BottomUp(IsScalar).Count(IsScalar) <= Pass.MaxScalars;
        bool IsHoisted(Expr node) => IsProfile(node) || (IsScalar(node) && (scalarsFit || node.Args.IsEmpty));

        List<Expr> hoisted = [.. formulas.BottomUp(IsHoisted).Where(IsHoisted)];
        List<Expr> profiles = hoisted.FindAll(IsProfile);
        Scalars = hoisted.FindAll(IsScalar);
        Profiles = [.. profiles.Select(Tabulate)];
        Expr Leaf(Expr node) =>
            IsScalar(node) ? Expr.Scalar(Scalars.IndexOf(node)) : Expr.Profile(profiles.IndexOf(node));
        Kernels =
        [
            .. placed.Select(
                kernel => kernel.Map(
                    formula => Elementary.Expand(WithGrainValues(formula).Replace(IsHoisted, Leaf), model.Precision))),
        ];
    }

    public List<Expr> Scalars { get; }

    public List<Profile> Profiles { get; }

    public List<Kernel> Kernels { get; }

    private static bool IsScalar(Expr node) => node.Varies == Varies.Time;

    private static bool IsProfile(Expr node) => node.Varies is Varies.X or Varies.Y or Varies.Z;

    private Expr WithGrainValues(Expr formula) =>
        formula.Replace(GrainValuePlan.CanHoist, node => plan.GrainValuesOf(node.Family).Hoist(node));

    private Expr WithoutFlatAxes(Expr formula) => formula.Replace(
        node => node.Op == Op.Coordinate && grid.Points[node.Index] == 1,
        axis => space == Space.Nodes ? grid.Axes[axis.Index].Position(0) : 0);

    private Profile Tabulate(Expr formula)
    {
        int userAxis = int.Log2((int)formula.Varies);
        StorageAxis axis = grid.Shape.StorageOf(userAxis)!.Value;
        if (boxFamily is not int family)
            return new Profile(axis, Tape.Tabulate(formula, grid.Shape.Coordinates(plan.Block, space, axis)));
        Wavenumbers modes = plan.WavenumbersOf(family);
        IEnumerable<double> values = plan.BoxSizes.AllAlong((int)axis)
            .SelectMany(each => modes.InBox(formula, userAxis, each.Length, each.IsMirrored));
        return new Profile(axis, [.. values]);
    }
}
