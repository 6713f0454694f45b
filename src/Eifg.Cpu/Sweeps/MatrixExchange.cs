using Eifg.Backends;
using Eifg.Cpu.Transforms;

namespace Eifg.Cpu.Sweeps;

/// <summary>
/// Stands between the host and a node sweep of a <see cref="LineMatrix"/>. The host deals in consecutive nodes, which
/// lie in different planes, and may go to a file at each call. So it gets one call for the whole line, and the sweep
/// gets sources and sinks for the planes.
/// </summary>
internal sealed class MatrixExchange
{
    private readonly LineMatrix matrix;
    private readonly MatrixOrder order;
    private readonly Storage storage;
    private readonly NodeSource[] sources;
    private readonly NodeSink[] sinks;

    public MatrixExchange(SweepContext context, Pass pass)
    {
        (matrix, order, storage) = (context.Tiling.Matrix!, context.MatrixOrder!, context.Storage);
        sources = [.. Enumerable.Range(0, pass.Supplied.Count).Select(SourceOf)];
        sinks = [.. Enumerable.Range(sources.Length, pass.Delivered.Count).Select(SinkOf)];
    }

    /// <summary>Calls the host's sources, and returns the arguments for the sweep.</summary>
    public PassArguments Begin(in PassArguments host)
    {
        for (int i = 0; i < host.Sources?.Length; i++)
            host.Sources[i](0, Line(i));
        return host with { Sources = host.Sources is null ? null : sources, Sinks = host.Sinks is null ? null : sinks };
    }

    /// <summary>Calls the host's sinks.</summary>
    public void End(in PassArguments host)
    {
        for (int i = 0; i < host.Sinks?.Length; i++)
            host.Sinks[i]!(0, Line(sources.Length + i));
    }

    private Span<double> Line(int number) => storage.LineValues((long)number * matrix.Length, matrix.Length);

    private NodeSource SourceOf(int number) => (first, values) =>
    {
        Span<double> line = Line(number);
        int plane = (int)(first / matrix.Columns);
        for (int column = 0; column < values.Length; column++)
            values[column] = line[order.Node(plane, column)];
    };

    private NodeSink SinkOf(int number) => (first, values) =>
    {
        Span<double> line = Line(number);
        int plane = (int)(first / matrix.Columns);
        for (int column = 0; column < values.Length; column++)
            line[order.Node(plane, column)] = values[column];
    };
}
