using static System.FormattableString;

namespace Eifg.Crystals;

/// <summary>What is known of each grain of a family, by its number: a table's columns, and its orientation.</summary>
internal sealed class GrainProperties
{
    public const string Number = "number";

    private readonly OrderedDictionary<string, double[]> columns = [];
    private readonly Dictionary<int, int> rowOf = [];
    private readonly Func<int, BungeAngles>? draw;

    /// <param name="table">See <see cref="Field.Properties"/>.</param>
    /// <param name="symmetry">The crystals'.</param>
    /// <param name="draw">Gives a grain's orientation if the table has none.</param>
    /// <param name="key">The setting to name in an error.</param>
    public GrainProperties(
        OrderedDictionary<string, IReadOnlyList<double>>? table,
        CrystalSymmetry symmetry,
        Func<int, BungeAngles>? draw,
        string key)
    {
        (Symmetry, Key, HasTable) = (symmetry, key, table is not null);
        if (table is not null)
            Take(table);
        int angles = BungeAngles.Names.Count(columns.ContainsKey);
        if (angles is 1 or 2)
        {
            throw new InputException(
                key,
                "An orientation needs the three columns phi1, Phi and phi2. " +
                $"Add {string.Join(" and ", BungeAngles.Names.Except(columns.Keys))}.");
        }
        this.draw = angles == 0 ? draw : null;
        HasOrientations = angles > 0 || draw is not null;
        Names = [Number, .. columns.Keys, .. this.draw is null ? [] : BungeAngles.Names];
    }

    public CrystalSymmetry Symmetry { get; }

    public string Key { get; }

    public bool HasTable { get; }

    public bool HasOrientations { get; }

    /// <summary>`number`, the table's other columns, and then the angles if they are drawn.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>The numbers of some grains, spread evenly over the table if there is one.</summary>
    public int[] Sample(int most)
    {
        int[] all = HasTable ? [.. rowOf.Keys.Order()] : [.. Enumerable.Range(1, most)];
        return all.Length <= most ? all : [.. Enumerable.Range(0, most).Select(i => all[(long)i * all.Length / most])];
    }

    public bool HasRow(int number) => !HasTable || rowOf.ContainsKey(number);

    /// <summary>One of <see cref="Names"/> for a grain; NaN if the table has no value for it.</summary>
    public double Value(int name, int number) =>
        name == 0 ? number
        : name > columns.Count ? draw!(number)[name - columns.Count - 1]
        : rowOf.TryGetValue(number, out int row) ? columns.GetAt(name - 1).Value[row]
        : double.NaN;

    /// <summary>The largest size of one of the table's columns; 1 for another of <see cref="Names"/>.</summary>
    public double Largest(int name) => name == 0 || name > columns.Count
        ? 1
        : columns.GetAt(name - 1).Value.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();

    /// <summary>Null if the grain has none.</summary>
    public Orientation? OrientationOf(int number)
    {
        if (draw is not null)
            return Orientation.Of(draw(number));
        if (!HasOrientations || !rowOf.TryGetValue(number, out int row))
            return null;
        double Angle(int angle) => columns[BungeAngles.Names[angle]][row];
        var orientation = Orientation.Of(new BungeAngles(Angle(0), Angle(1), Angle(2)));
        return double.IsNaN(orientation.W) ? null : orientation;
    }

    private void Take(OrderedDictionary<string, IReadOnlyList<double>> table)
    {
        if (!table.TryGetValue(Number, out IReadOnlyList<double>? numbers))
            throw new InputException(Key, $"There is no column '{Number}'. Add one with each grain's label.");
        foreach ((int row, double number) in numbers.Index())
        {
            if ((int)number != number)
                throw new InputException(Key, Invariant($"{number} is no grain's number. Use whole numbers."));
            if (!rowOf.TryAdd((int)number, row))
                throw new InputException(Key, Invariant($"Grain {number} has two rows. Remove one."));
        }
        foreach ((string name, IReadOnlyList<double> values) in table.Where(column => column.Key != Number))
        {
            columns[name] = values.Count == numbers.Count ? [.. values] : throw new InputException(
                Key, $"'{name}' has {values.Count} values for {numbers.Count} grains. Give one a grain.");
        }
    }
}
