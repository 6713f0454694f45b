using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Planning;
using Eifg.Problems;
using static System.FormattableString;

namespace Eifg.Stepping;

/// <summary>Explains numerical failures: what, when, the likely cause and what to try.</summary>
internal static class Failures
{
    public static NumericalException NotFinite(Model model, Fault fault)
    {
        (FaultKind kind, int index) = ErrorCode.Unpack(fault.Code);
        ModelField field = model.Fields[index];
        double time = BitConverter.Int64BitsToDouble(fault.Tag);
        string? limit = DomainOf(
            kind == FaultKind.InitialState ? field.Initial : kind == FaultKind.Noise ? field.Noise : field.Nonlinear);
        string smaller = model.Problem.Time.Scheme == Scheme.Eifg1 || model.HasNoise
            ? "Take smaller steps."
            : "Take smaller steps, or set time.tolerance.";
        string cause = (kind, limit) switch
        {
            (FaultKind.InitialState, null) => "A value is NaN or too large. Check the initial state.",
            (FaultKind.InitialState, _) =>
                $"At some node it probably leaves the domain of {limit}. Check the formula over the whole box.",
            (FaultKind.Noise, not null) =>
                $"A value has probably left the domain of {limit}, as noise can make it. Keep it inside, as in " +
                $"sqrt(max({field.Name}, 0)).",
            (FaultKind.NonlinearTerm, _) when time == model.Start =>
                $"The initial state is probably outside the domain of {limit ?? "the formula"} at some node. Start " +
                "strictly inside it.",
            (FaultKind.NonlinearTerm, not null) =>
                $"A value has probably left the domain of {limit}: " +
                $"a step overshot, or the grid is too coarse. {smaller} If that fails, refine the grid.",
            _ =>
                "The solution has blown up: the step is too large, the equation is unstable (check the sign of " +
                $"the linear terms), or its solution ends here. {smaller}",
        };
        if (kind == FaultKind.NonlinearTerm && field.IsManufactured)
            cause += " The term includes the manufactured forcing, so `exact` needs finite derivatives too.";
        return new NumericalException(Invariant($"{Subject(kind, field)} is not finite at t = {time:G10}. {cause}"));
    }

    public static NumericalException Collapsed(
        Model model, double time, double stepSize, Fault? lastFault, double lastError)
    {
        string cause = double.IsFinite(lastError)
            ? "the error stays above time.tolerance however small the step. The solution probably blows up here."
            : "a field is too large for its square to be held in this precision. The solution blows up, or needs " +
                "other units.";
        if (lastFault is Fault fault)
        {
            (FaultKind kind, int index) = ErrorCode.Unpack(fault.Code);
            string limit = DomainOf(model.Fields[index].Nonlinear) is string domain
                ? $"leaves the domain of {domain}"
                : "blows up";
            cause =
                $"every retry failed. {Subject(kind, model.Fields[index])} is not finite, so the solution " +
                $"probably {limit} here.";
        }
        return new NumericalException(
            Invariant($"The step size collapsed to {stepSize:G3} at t = {time:G10}: {cause} ") +
            "Check the equation, or refine the grid.");
    }

    private static string Subject(FaultKind kind, ModelField field) => kind switch
    {
        FaultKind.InitialState => $"The initial state of field '{field.Name}'",
        FaultKind.NonlinearTerm => $"The nonlinear term of field '{field.Name}'",
        FaultKind.Noise => $"The noise of field '{field.Name}'",
        _ => $"Field '{field.Name}'",
    };

    /// <summary>Names a function in a formula that is not defined for every number; null if there is none.</summary>
    public static string? DomainOf(Expr formula)
    {
        List<Expr> nodes = formula.BottomUp();
        return nodes.Exists(node => node.Op == Op.Log) ? "a log"
            : nodes.Exists(node => node.Op == Op.Sqrt) ? "a square root"
            : nodes.Exists(node => node.Op == Op.Power) ? "a power"
            : nodes.Exists(node => node.Op == Op.Divide && !node.Args[1].IsConstant) ? "a division"
            : null;
    }
}
