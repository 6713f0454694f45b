using System.Net;
using System.Text.Json;
using Eifg.Testing;

namespace Eifg.IO.Tests.Report;

/// <summary>Opens a report, away from its folder, in headless Chromium, and tells what probe.js saw.</summary>
internal static class Browser
{
    private static readonly Lazy<string?> Program = new(() =>
        Array.Find(["chromium", "chromium-browser", "google-chrome"], name => Tool.Succeeds(name, "--version")));

    public static Visit Open(string report, int width = 1280)
    {
        Requires.That(Program.Value is not null, "Chromium");
        using var scratch = new ScratchFolder();
        string probe = File.ReadAllText(Repository.PathOf("tests/Eifg.IO.Tests/Report/probe.js"));
        string page = scratch.Write(
            "page.html",
            File.ReadAllText(report).Replace("</head>", $"<script>{probe}</script></head>", StringComparison.Ordinal));

        ToolResult result = Tool.Run(
            Program.Value!,
            "--headless",
            "--no-sandbox", // CI runs as root, where the sandbox refuses to start.
            "--disable-gpu",
            "--disable-background-networking",
            "--disable-component-update",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            $"--user-data-dir={scratch.PathOf("profile")}",
            $"--window-size={width},900",
            "--virtual-time-budget=20000",
            "--dump-dom",
            new Uri(page).AbsoluteUri);

        Assert.That(result.Output, Does.Contain("<title>{"), result.Errors);
        return JsonSerializer.Deserialize<Visit>(
            WebUtility.HtmlDecode(result.Output.Split(["<title>", "</title>"], 3, StringSplitOptions.None)[1]))!;
    }
}

internal sealed record Visit(
    Sight Opened,
    Sight Rescaled,
    Sight Rewound,
    Sight Played,
    Colouring[] Colourings,
    string Heading,
    string[] Cards,
    int Overflow,
    string[] ClippedText,
    string[] Troubles);

internal sealed record Sight(string Label, string[] Frames, int[][] Colours, string[] Bar);

internal sealed record Colouring(string Choice, int[][] Quarters, int[][] KeyCorners, string[] KeyWords, bool IsShaded);
