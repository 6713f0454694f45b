using Eifg.IO.Toml;
using Eifg.Problems;

namespace Eifg.IO.Cases;

/// <summary>What a case takes from files or from code: values at the nodes, and tables of grains.</summary>
internal sealed record CaseInputs
{
    /// <summary>The files of initial states and of arrays.</summary>
    public Dictionary<NodeInput, InitialFile> Files { get; private init; } = [];

    /// <summary>The functions that give values whole: the user's own, and those that convert a file.</summary>
    public Dictionary<NodeInput, Func<ReadOnlyMemory<double>>> Values { get; init; } = [];

    /// <summary>The table of each family that has one.</summary>
    public Dictionary<string, PropertyTable> Tables { get; private init; } = [];

    public Dictionary<string, NamedFile> TableFiles { get; } = [];

    /// <summary>What reading the files gave reason to warn of.</summary>
    public List<Warning> Warnings { get; } = [];

    /// <summary>The .npy files, which a run copies as they are.</summary>
    public IEnumerable<KeyValuePair<NodeInput, InitialFile>> NpyFiles => Files.Where(each => each.Value.Import is null);

    /// <summary>Where a run's folder keeps them all.</summary>
    public IReadOnlyList<string> CopyNames =>
    [
        .. Files.Keys.Union(Values.Keys).Select(input => input.CopyName),
        .. Tables.Keys.Select(PropertyTable.CopyName),
    ];

    /// <summary>Those of a problem that was built in code.</summary>
    public static CaseInputs Of(Problem problem) => new()
    {
        Values = problem.Fields.Where(entry => entry.Value.InitialValues is not null)
            .Select(entry => (new NodeInput(entry.Key), entry.Value.InitialValues!))
            .Concat(problem.Arrays.Select(entry => (new NodeInput(entry.Key, IsArray: true), entry.Value)))
            .ToDictionary(),
        Tables = problem.Fields.Where(entry => entry.Value.Properties is not null).ToDictionary(
            entry => entry.Key, entry => PropertyTable.Of(entry.Value.Properties!, $"fields.{entry.Key}.properties")),
    };

    /// <summary>
    /// Opens the files that a case names. What they imply becomes keys of the case, and so reaches the run's case.toml,
    /// whose copies no longer say it.
    /// </summary>
    public static CaseInputs Read(Setting top, string folder)
    {
        var inputs = new CaseInputs { Files = InitialFile.FindAll(top, folder) };
        ImpliedDomain.Fill(top, inputs.Files.Values);
        foreach ((string name, Setting table) in ProblemReader.Optional(top, "fields")?.AsTable() ?? [])
        {
            if (ProblemReader.Optional(table, "properties") is not Setting setting)
                continue;
            NamedFile file = inputs.TableFiles[name] = new NamedFile(setting, NamedFile.Locate(setting, folder));
            inputs.Tables[name] = file.Placed(() => PropertyTable.Read(file.Location));
        }
        foreach ((NodeInput input, InitialFile file) in inputs.Files)
            inputs.Add(top, input, file);
        return inputs;
    }

    /// <summary>The problem that some settings state, with these inputs.</summary>
    public Problem ProblemOf(Setting top)
    {
        Problem problem = ProblemReader.Read(top, (input, shape) => Values.GetValueOrDefault(input)
            ?? (Files.TryGetValue(input, out InitialFile? file) ? new InitialFileValues(file, shape).ReadAll : null));
        foreach ((string name, PropertyTable table) in Tables)
            problem.Fields[name] = problem.Fields[name] with { Properties = table.Columns };
        return problem;
    }

    /// <summary>The settings for a run's folder, which name the folder's copies of the files.</summary>
    public Setting WithCopies(Setting top)
    {
        top = top.Copy();
        foreach ((NodeInput input, InitialFile file) in Files)
        {
            Overrides.Imply(top, input.Path, input.CopyName, file.GivenName, file.CommentForCopy);
            foreach (string key in input.IsArray ? [] : ReaderKeys.All)
                top.AsTable()["fields"].AsTable()[input.Name].AsTable().Remove(key);
        }
        foreach (string name in Tables.Keys)
        {
            if ((TableFiles.GetValueOrDefault(name) ?? Files.GetValueOrDefault(new NodeInput(name))) is NamedFile file)
            {
                Overrides.Imply(
                    top, ["fields", name, "properties"], PropertyTable.CopyName(name), file.GivenName,
                    file.CommentForCopy);
            }
        }
        return top;
    }

    private void Add(Setting top, NodeInput input, InitialFile file)
    {
        bool isGrains = !input.IsArray
            && ProblemReader.ReadWithoutFiles(top.AsTable()["fields"].AsTable()[input.Name]).HasGrains;
        ImpliedGrains? grains = isGrains ? new ImpliedGrains(top, input.Name, file, Warnings) : null;
        grains?.FillLabels();
        if (file.Import is null)
            return;
        Domain domain = ProblemReader.ReadDomain(top);
        DomainReader.CheckPoints(domain.Points);
        Values[input] = new ImportedValues(file, domain).Read;
        grains?.CountLost(domain.Points, Boundaries.WallsOf(domain));
        grains?.RefuseStale(TableFiles.GetValueOrDefault(input.Name));
        if (grains?.Orient(Tables.GetValueOrDefault(input.Name)) is PropertyTable table)
            Tables[input.Name] = table;
    }
}
