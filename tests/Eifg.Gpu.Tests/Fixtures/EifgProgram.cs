using System.Diagnostics;
using Eifg.Cli;
using Eifg.Cli.Display;
using Eifg.Testing;

namespace Eifg.Gpu.Tests;

/// <summary>Runs the eifg command.</summary>
internal static class EifgProgram
{
    public static ToolResult InProcess(params string[] arguments)
    {
        using StringWriter output = new(), errors = new();
        return new ToolResult(
            Program.Run(arguments, new Terminal(output, errors)), output.ToString(), errors.ToString());
    }

    // A process of its own, since drivers are looked for only once.
    public static ToolResult Start(
        string[] arguments, (string Name, string Value)[] environment, string? folder = null)
    {
        var start = new ProcessStartInfo(
            "dotnet", [Path.Combine(folder ?? AppContext.BaseDirectory, "Eifg.Cli.dll"), .. arguments]);
        foreach ((string name, string value) in environment)
            start.Environment[name] = value;
        return Tool.Run(start);
    }
}
