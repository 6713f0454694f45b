using Eifg.Formulas;
using Eifg.Problems;

namespace Eifg;

/// <summary>time.stop_when: a formula in the columns of the diagnostics.</summary>
internal sealed class StopCondition
{
    private readonly Column[] columns;
    private readonly int[] used;
    private readonly Tape tape;

    private StopCondition(Model model, Formula formula)
    {
        const string Key = "time.stop_when";
        columns = DiagnosticColumns.Of(model);
        Expr condition = model.ParseInColumns(formula, Key, columns.Select(column => column.Name));
        if (condition.IsConstant)
            throw new InputException(Key, "This never changes. Use a column of the diagnostics, as in \"u_max - 1\".");
        used = [.. condition.BottomUp().Where(node => node.Op == Op.Value).Select(node => node.Index)];
        tape = new Tape([condition]);
    }

    public static StopCondition? Of(Model model) =>
        model.Problem.Time.StopWhen is Formula formula ? new StopCondition(model, formula) : null;

    public bool IsMetBy(Simulation simulation, Diagnostics row)
    {
        // The first row's dt is 0, though no step has shrunk.
        if (row.Step == 0 && used.Any(column => columns[column].Name == DiagnosticColumns.StepSize))
            return false;
        double[] values = new double[columns.Length], result = new double[1];
        foreach (int column in used)
            values[column] = columns[column].Value(simulation, row);
        tape.Evaluate(result, new Uniforms(row.Time), values);
        return result[0] > 0;
    }
}
