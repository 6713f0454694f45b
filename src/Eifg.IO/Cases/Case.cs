using System.Diagnostics.CodeAnalysis;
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
        : this(GeneratedCase.SourceOf(problem, output), "", [], CaseInputs.Of(problem))
    {
    }

    /// <param name="source">The case's text.</param>
    /// <param name="folder">The folder that the paths of initial files are relative to.</param>
    /// <param name="overrides">Assignments, as `--set` takes them.</param>
    /// <param name="given">For a case built in code, what stands in for files.</param>
    internal Case(Source source, string folder, IReadOnlyList<string> overrides, CaseInputs? given = null)
    {
        ArgumentNullException.ThrowIfNull(overrides);
        (this.folder, this.overrides) = (folder, [.. overrides]);
        top = TomlReader.Read(source);
        Overrides.Apply(top, overrides);
        CaseKeys.Check(top);
        Inputs = given ?? WithPlaces(() => CaseInputs.Read(top, folder));
        Problem = Inputs.ProblemOf(top);
        Model = WithPlaces(() => Model.Compile(Problem));
        WithPlaces(() => StopCondition.Of(Model));
        Output = WithPlaces(() => OutputReader.Read(ProblemReader.Optional(top, "output"), Model));
        if (OperatingSystem.IsWindows())
            RequireWindowsFileNames();
    }

    private Case(Case other, CaseInputs inputs)
    {
        (top, folder, overrides, Output, Inputs) = (other.top, other.folder, other.overrides, other.Output, inputs);
        Problem = inputs.ProblemOf(top);
        Model = Model.Compile(Problem);
    }

    /// <summary>The file or example that it came from.</summary>
    internal string Name => top.Source.Name;

    internal Problem Problem { get; }

    internal Model Model { get; }

    /// <summary>What a run of this case writes. Pass it on to make a like case of another problem.</summary>
    public OutputSettings Output { get; }

    internal CaseInputs Inputs { get; }

    /// <summary>The files of initial states and of arrays.</summary>
    internal IReadOnlyDictionary<NodeInput, InitialFile> InitialFiles => Inputs.Files;

    /// <summary>Where the case and its files do not quite agree. A run keeps these with its own.</summary>
    internal IReadOnlyList<Warning> Warnings =>
        [.. ImpliedDomain.Compare(Model.Grid, Inputs.Files.Values).Union(Inputs.Warnings)];

    /// <summary>A warning for the user if the file's encoding had to be guessed; otherwise null.</summary>
    internal string? Warning { get; set; }

    /// <summary>The case as valid TOML, with the overrides applied and the keys that its files imply.</summary>
    internal string Text => TextOf(top);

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
        more.Count == 0 ? this
        : new(top.Source, folder, [.. overrides, .. more], top.Source.IsGenerated ? Inputs : null);

    /// <summary>The <see cref="Text"/> for a run's folder, which names the folder's copies of the files.</summary>
    internal string TextWithCopies() => TextOf(Inputs.WithCopies(top));

    /// <summary>
    /// A copy of this case that calls each function for node values only once, and keeps the result in
    /// <paramref name="cache"/>.
    /// </summary>
    internal Case WithValuesCachedIn(Dictionary<NodeInput, ReadOnlyMemory<double>> cache)
    {
        Func<ReadOnlyMemory<double>> Cached(NodeInput input) =>
            () => cache.TryGetValue(input, out ReadOnlyMemory<double> known)
                ? known
                : cache[input] = Inputs.Values[input]();

        return Inputs.Values.Count == 0
            ? this
            : new(this, Inputs with { Values = Inputs.Values.Keys.ToDictionary(input => input, Cached) });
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

    private static string TextOf(Setting settings) =>
        settings.Descendants.Any(each => each.Source.IsOption) ? TomlWriter.Write(settings) : settings.Source.Text;
}
