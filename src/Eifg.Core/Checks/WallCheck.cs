using Eifg.Formulas;
using Eifg.Problems;

namespace Eifg.Checks;

/// <summary>Warns of an exact solution that breaks its field's conditions at the walls.</summary>
internal static class WallCheck
{
    public static void OfExact(Model model, ModelField field, Expr exact, Periodicity sampler, Findings findings)
    {
        string key = $"fields.{field.Name}.exact";
        IEnumerable<int> axes = field.IsSteady ? model.Grid.Shape.Order : Derivatives.AxesOf(model, field);
        foreach (int axis in axes.Where(model.Grid.HasWalls))
        {
            bool isFixed = field.Basis.HasAxis(axis);
            Expr slope = Calculus.Differentiate(exact, Expr.Coordinate(axis));

            // A flux in N may balance a slope at the wall.
            bool hasFlux = field.Nonlinear.BottomUp().Exists(
                node => node.Op == Op.Fourier && (node.Index & ~node.Basis).HasAxis(axis));
            double miss = isFixed ? sampler.AtFaces(exact - field.Lifting, axis, exact)
                : hasFlux ? 0
                : sampler.AtFaces(slope, axis, slope);
            if (miss > Periodicity.Noticeable)
            {
                findings.Add(
                    "exact-at-wall",
                    key,
                    $"{key} {(isFixed ? "differs from wall_value" : "has a slope")} at the walls along {"xyz"[axis]},",
                    $"so it cannot solve the equation.",
                    $"Give the field fixed walls, with that formula as its wall_value.");
            }
        }
    }
}
