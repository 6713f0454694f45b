using System.Diagnostics.CodeAnalysis;
using System.Text;
using Eifg.IO.Cases;
using Eifg.IO.Toml;
using Eifg.Problems;

namespace Eifg.IO;

/// <summary>A problem and its output settings, checked and ready to run.</summary>
[SuppressMessage("Naming", "CA1716", Justification = "The manual and the command call it a case.")]
public sealed class Case
{
    private readonly Setting top;
    private readonly string folder;
    private readonly IReadOnlyList<string> overrides;

    /// <summary>
    /// Makes a case from a problem that was built in code. Later changes to the problem do not affect the case.
    /// But each run calls a field's <see cref="Field.InitialValues"/>, or an array's function, once,
    /// and not before the run starts.
    /// </summary>
    /// <param name="problem">What to solve.</param>
    /// <param name="output">
    /// What to write. If not given, it is a case file's defaults, with any output times that the problem has from
    /// <see cref="CaseFile.Load"/>.
    /// </param>
    /// <exception cref="InputException">The problem or the settings are not valid.</exception>
    public Case(Problem problem, OutputSettings? output = null)
        : this(SourceOf(problem, output), "", [], ValuesOf(problem))
    {
    }

    /// <param name="source">The case's text.</param>
    /// <param name="folder">The folder that the paths of initial files are relative to.</param>
    /// <param name="overrides">Assignments, as `--set` takes them.</param>
    /// <param name="givenValues">
    /// For a case built in code, the functions that give node values in place of files.
    /// </param>
    internal Case(
        Source source,
        string folder,
        IReadOnlyList<string> overrides,
        IReadOnlyDictionary<NodeInput, Func<ReadOnlyMemory<double>>>? givenValues = null)
    {
        ArgumentNullException.ThrowIfNull(overrides);
        this.folder = folder;
        top = TomlReader.Read(source);
        Overrides.Apply(top, overrides);
        CaseKeys.Check(top);
        GivenValues = givenValues ?? new Dictionary<NodeInput, Func<ReadOnlyMemory<double>>>();
        InitialFiles = source.IsGenerated ? [] : InitialFile.FindAll(top, folder);
        // As overrides they reach the run's case.toml, whose copy of the labels is no longer known for a run's own.
        string[] implied = RunLabels.MissingKeys(top, InitialFiles);
        Overrides.Apply(top, implied);
        this.overrides = [.. overrides, .. implied];
        Problem = ProblemReader.Read(top, (input, shape) => InitialFiles.TryGetValue(input, out InitialFile? file)
            ? new InitialFileValues(file, shape).ReadAll
            : GivenValues.GetValueOrDefault(input));
        Model = WithPlaces(() => Model.Compile(Problem));
        WithPlaces(() => StopCondition.Of(Model));
        Output = WithPlaces(() => OutputReader.Read(ProblemReader.Optional(top, "output"), Model));
        if (OperatingSystem.IsWindows())
            RequireWindowsFileNames();
    }

    /// <summary>The file or example that it came from.</summary>
    internal string Name => top.Source.Name;

    internal Problem Problem { get; }

    internal Model Model { get; }

    /// <summary>What a run of this case writes. Pass it on to make a like case of another problem.</summary>
    public OutputSettings Output { get; }

    /// <summary>The files of initial states and of arrays.</summary>
    internal IReadOnlyDictionary<NodeInput, InitialFile> InitialFiles { get; }

    /// <summary>The user's functions that stand in for such files.</summary>
    internal IReadOnlyDictionary<NodeInput, Func<ReadOnlyMemory<double>>> GivenValues { get; }

    /// <summary>Where a run's folder keeps all those values.</summary>
    internal IReadOnlyList<string> CopyNames =>
        [.. InitialFiles.Keys.Concat(GivenValues.Keys).Select(input => input.CopyName)];

    /// <summary>A warning for the user if the file's encoding had to be guessed; otherwise null.</summary>
    internal string? Warning { get; set; }

    /// <summary>The case as valid TOML, with the overrides applied.</summary>
    internal string Text => overrides.Count == 0 ? top.Source.Text : TomlWriter.Write(top);

    /// <summary>Every value by its key, in a canonical spelling, so that two cases can be compared.</summary>
    internal Dictionary<string, string> Values => top.Descendants
        .Where(setting => setting.Table is null)
        .ToDictionary(setting => setting.Key, setting => TomlWriter.Spell(setting.Value));

    /// <summary>Reads and checks a case file.</summary>
    /// <param name="path">The TOML file.</param>
    /// <param name="overrides">Changes to its keys, as <c>eifg run --set</c> takes them: "time.steps=64".</param>
    /// <exception cref="InputException">
    /// The case is not valid. The message names the line, the key and the fix.
    /// </exception>
    public static Case Load(string path, params IReadOnlyList<string> overrides)
    {
        ArgumentNullException.ThrowIfNull(path);
        return CaseFile.Read(path, overrides).CheckInitialFiles();
    }

    /// <summary>Checks the text of a case file. Its initial files are relative to the working folder.</summary>
    /// <param name="name">The name of the case in messages.</param>
    /// <param name="text">The TOML.</param>
    /// <param name="overrides">As for <see cref="Load"/>.</param>
    /// <exception cref="InputException">
    /// The case is not valid. The message names the line, the key and the fix.
    /// </exception>
    public static Case Parse(string name, string text, params IReadOnlyList<string> overrides)
    {
        ArgumentNullException.ThrowIfNull(text);
        return CaseFile.Parse(text, name, "", overrides).CheckInitialFiles();
    }

    /// <summary>This case with more overrides.</summary>
    internal Case With(params IReadOnlyList<string> more) =>
        more.Count == 0 ? this : new(top.Source, folder, [.. overrides, .. more], GivenValues);

    /// <summary>The <see cref="Text"/> for a run's folder, which names the folder's copies of the files.</summary>
    internal string TextWithCopies()
    {
        Case copy = With([.. InitialFiles.Keys.Select(input => $"{input.Key}={QuotedText.Quote(input.CopyName)}")]);
        foreach ((NodeInput input, InitialFile file) in InitialFiles)
        {
            int dot = input.Key.LastIndexOf('.');
            (OrderedDictionary<string, Setting> table, string name) =
                (copy.top.Nearest(input.Key[..dot]).AsTable(), input.Key[(dot + 1)..]);
            table[name] = table[name] with { Comment = file.CommentForCopy };
        }
        return copy.Text;
    }

    /// <summary>
    /// A copy of this case that calls each of the user's functions for node values only once, and keeps the
    /// result in <paramref name="cache"/>.
    /// </summary>
    internal Case WithValuesCachedIn(Dictionary<NodeInput, ReadOnlyMemory<double>> cache)
    {
        Func<ReadOnlyMemory<double>> Cached(NodeInput input) =>
            () => cache.TryGetValue(input, out ReadOnlyMemory<double> known)
                ? known
                : cache[input] = GivenValues[input]();

        return GivenValues.Count == 0
            ? this
            : new(top.Source, folder, overrides, GivenValues.Keys.ToDictionary(input => input, Cached));
    }

    /// <summary>Does some work on the problem, and adds the file and line to any error that names a key.</summary>
    internal T WithPlaces<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException error)
            when (error is { Key: not null, InnerException: not InputException } && !top.Source.IsGenerated)
        {
            throw top.Nearest(error.Key).Place(error);
        }
    }

    /// <summary>Checks that each initial file is there, whole and of the right shape.</summary>
    internal Case CheckInitialFiles()
    {
        foreach ((NodeInput input, InitialFile file) in InitialFiles)
            file.Check(input, Problem);
        return this;
    }

    /// <summary>
    /// Refuses field names that Windows reserves for devices. A file such as con.npy cannot be written there, and a run
    /// would otherwise fail only at its end.
    /// </summary>
    internal void RequireWindowsFileNames()
    {
        static bool IsDevice(string name) => name.ToUpperInvariant() is "CON" or "PRN" or "AUX" or "NUL"
            or ['C', 'O', 'M', >= '1' and <= '9'] or ['L', 'P', 'T', >= '1' and <= '9'];
        if (Model.NamedInFiles.FirstOrDefault(each => IsDevice(each.Name)) is (string device, string key))
            throw top.Nearest(key).RefuseName($"Windows allows no file named {device}.npy. Rename the field.");
    }

    // The problem is written as TOML and the case is read back from that text. A resume reads the same text, so it
    // solves exactly the same problem as the first part of the run.
    private static Source SourceOf(Problem problem, OutputSettings? output)
    {
        ArgumentNullException.ThrowIfNull(problem);
        // Steps land on output times, so a loaded problem's run would differ from its simulation without them.
        output ??= new OutputSettings
        {
            DiagnosticsEvery = problem.Output.DiagnosticsEvery,
            SnapshotEvery = problem.Output.SnapshotEvery,
            Times = problem.Output.Times,
            Fields = problem.Output.Fields,

            // The solver itself needs the length's column only if stop_when may use it.
            Length = problem.Time.StopWhen is null ? null : problem.Output.Length,
        };
        if (!double.IsFinite(output.CheckpointMinutes))
        {
            throw new InputException(
                "output.checkpoint_minutes", "Give a finite number. With 0, only an interruption writes a checkpoint.");
        }
        string text = CaseWriter.Write(problem, output);
        return Encoding.UTF8.GetByteCount(text) <= CaseFile.MaxBytes
            ? new Source("problem", text) { IsGenerated = true }
            : throw new InputException(
                "The problem's formulas take more than the 1 MiB that a run's case file may have. Shorten them.");
    }

    private static Dictionary<NodeInput, Func<ReadOnlyMemory<double>>> ValuesOf(Problem problem) =>
        problem.Fields.Where(entry => entry.Value.InitialValues is not null)
            .Select(entry => (new NodeInput(entry.Key), entry.Value.InitialValues!))
            .Concat(problem.Arrays.Select(entry => (new NodeInput(entry.Key, IsArray: true), entry.Value)))
            .ToDictionary();
}
