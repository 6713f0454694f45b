using Eifg.IO.Arrays;
using Eifg.IO.Imports;
using Eifg.IO.Microstructures;
using Eifg.IO.Microstructures.Common;
using Eifg.IO.Toml;

namespace Eifg.IO.Cases;

/// <summary>A field's initial_file, or the file of an array.</summary>
internal sealed record InitialFile(Setting Setting, string Location) : NamedFile(Setting, Location)
{
    /// <summary>What the case uses of it; null for a .npy file, which is read in place.</summary>
    public ImportedArray? Import { get; private init; }

    /// <summary>The members of a plain family, which has values for each; else null.</summary>
    public int? Members { get; private init; }

    /// <summary>Every file of node values that a case names. All but the .npy files are opened.</summary>
    public static Dictionary<NodeInput, InitialFile> FindAll(Setting top, string caseFolder)
    {
        Dictionary<NodeInput, InitialFile> files = [];
        foreach ((string name, Setting table) in ProblemReader.Optional(top, "fields")?.AsTable() ?? [])
        {
            if (ProblemReader.Optional(table, "initial_file") is Setting setting)
                files.Add(new NodeInput(name), At(setting, caseFolder).OfField(top, name, table));
            else
                ReaderKeys.Refuse(table, ReaderKeys.All, "The field has no initial_file.");
        }

        foreach ((string name, Setting entry) in ProblemReader.Optional(top, "arrays")?.AsTable() ?? [])
        {
            Setting setting = entry.Table is null ? entry : ProblemReader.Required(entry, "file", "file = \"NAME\"");
            InitialFile file = At(setting, caseFolder).OfArray(name, entry.Table?.GetValueOrDefault("array"));
            files.Add(new NodeInput(name, IsArray: true), file);
        }
        return files;
    }

    /// <summary>The nodes along each axis that the file has, without trailing axes of one.</summary>
    public int[] Points()
    {
        if (Import is { Grid.IsBareShape: false })
            return FileBox.PointsOf(Import.Grid);
        int[] shape = Import?.Grid.Counts ?? Placed(() =>
        {
            FileKinds.RequireNpy(Location);
            return NpyReader.ShapeOf(Location);
        });
        return FileBox.WithoutTrailingOnes(shape.Length > 1 && shape[0] == Members ? shape[1..] : shape);
    }

    /// <summary>Checks that a .npy file is whole, and that it or another bare array has the right shape.</summary>
    public void Check(NodeInput input, Problem problem) => Placed(() =>
    {
        (int[] shape, string? origin) = (input.ShapeIn(problem), Members is null ? null : "(count, *points)");
        if (Import is null)
        {
            FileKinds.RequireNpy(Location);
            NpyReader.Check(Location, shape, origin);
        }
        else if (Import.Grid.IsBareShape)
        {
            NpyReader.CheckShape(Location, FileBox.PointsOf(Import.Grid), shape, origin);
        }
        return true;
    });

    private static InitialFile At(Setting setting, string caseFolder) => new(setting, Locate(setting, caseFolder));

    private InitialFile OfField(Setting top, string name, Setting table)
    {
        Field field = ProblemReader.ReadWithoutFiles(table);
        InitialFile file = this with { Members = field.Grains ? null : field.Count };
        if (!FileKinds.IsConverted(Location))
        {
            ReaderKeys.Refuse(table, ReaderKeys.All, $"{GivenName} is read as a .npy file, which is one plain array.");
            return file;
        }

        file = file.Opened(
            name, ProblemReader.Optional(table, ReaderKeys.Array), ReaderKeys.Array, ReaderKeys.ReadScan(top, table),
            field.HasGrains);
        if (file.Import!.First is { IsScan: false } array)
            ReaderKeys.Refuse(table, ReaderKeys.OfScans, $"'{array.Name}' in {GivenName} is not an EBSD scan.");
        return file;
    }

    private InitialFile OfArray(string name, Setting? wanted) =>
        FileKinds.IsConverted(Location)
            ? Opened(name, wanted, $"{name} = {{ file = \"...\", array = \"...\" }}", new(), isGrains: false)
        : wanted is null ? this
        : throw wanted.RefuseName($"{GivenName} is read as a .npy file, which is one plain array. Remove this key.");

    private InitialFile Opened(string name, Setting? wanted, string picker, ScanOptions scan, bool isGrains)
    {
        var choice = new ArrayChoice(Location, Placed(() => MicrostructureFormats.Open(Location, scan)).Arrays, picker);
        string? typed = wanted?.AsText();
        FileArray[] arrays = (this with { Setting = wanted ?? Setting }).Placed(
            () => Members is int count ? choice.Members(typed, name, count) : [choice.One(typed, name, isGrains)]);
        return this with { Import = new ImportedArray(Location, arrays, isGrains) };
    }
}
