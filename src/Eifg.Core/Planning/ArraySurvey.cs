using System.IO.Hashing;
using System.Runtime.InteropServices;
using Eifg.Backends;
using Eifg.Grids;
using Eifg.Problems;

namespace Eifg.Planning;

/// <summary>What one reading of an array tells.</summary>
/// <param name="Largest">The size of its largest value, which sets its unit in single precision.</param>
/// <param name="Checksum">Of its values in the stored order. A resume must find the same.</param>
internal sealed record ArraySurvey(double Largest, string Checksum)
{
    private const int ValuesAtOnce = 8192;

    public static GivenNodes Open(Model model, int array, LocalBlock block) => GivenNodes.Open(
        model.Arrays[array].Values,
        model.Grid,
        block,
        count => new InputException(
            model.Arrays[array].Key, $"There are {count} values for {model.Grid.Nodes} nodes. Give one a node."));

    public static ArraySurvey Of(Model model, int array)
    {
        using GivenNodes nodes = Open(model, array, model.Grid.Shape.Whole);
        (var hash, double largest, double[] buffer) = (new XxHash64(), 0, new double[ValuesAtOnce]);
        for (long first = 0; first < model.Grid.Nodes; first += ValuesAtOnce)
        {
            Span<double> values = buffer.AsSpan(0, (int)Math.Min(ValuesAtOnce, model.Grid.Nodes - first));
            nodes.Read(first, values);
            hash.Append(MemoryMarshal.AsBytes(values));
            foreach (double value in values)
                largest = Math.Max(largest, Math.Abs(value));
        }

        return double.IsFinite(largest)
            ? new ArraySurvey(largest, Convert.ToHexString(hash.GetCurrentHash()))
            : throw new InputException(model.Arrays[array].Key, "It has NaN or infinity. Every value must be finite.");
    }
}
