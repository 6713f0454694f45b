using System.Text.Json;
using Eifg.IO.Microstructures;
using Eifg.IO.Microstructures.Common;
using Eifg.Testing;

namespace Eifg.IO.Tests.Microstructures;

/// <summary>Reads what other programs write. The scripts beside this file say what each sample must give.</summary>
[TestFixture("write_vtk_samples.py", "numpy, vtkmodules", ".vti .vtk .npz")]
[TestFixture("write_image_samples.py", "numpy, PIL, tifffile", ".tif .png")]
public sealed class GridFormatTests(string script, string modules, string endings) : IDisposable
{
    private readonly ScratchFolder scratch = new();
    private Dictionary<string, Sample> samples = [];

    [OneTimeSetUp]
    public void WriteSamples()
    {
        Python.Run(modules, Repository.PathOf($"tests/Eifg.IO.Tests/Microstructures/{script}"), scratch.Root);
        samples = JsonSerializer.Deserialize<Dictionary<string, Sample>>(
            File.ReadAllText(scratch.PathOf("samples.json")), JsonSerializerOptions.Web)!;
    }

    public void Dispose() => scratch.Dispose();

    [Test]
    public void EachFileGivesItsArraysAndTheirGrids()
    {
        using IDisposable all = Assert.EnterMultipleScope();
        foreach (string file in Files(file => samples[file].Refusal is null))
        {
            Assert.That(
                () =>
                {
                    IReadOnlyList<FileArray> arrays = Open(scratch.PathOf(file));
                    Expected[] expected = samples[file].Arrays!;
                    Assert.That(arrays.Select(a => a.Name), Is.EquivalentTo(expected.Select(a => a.Name)), file);
                    foreach (FileArray array in arrays)
                        AssertSame(array, expected.First(other => other.Name == array.Name), $"{file}: {array.Name}");
                },
                Throws.Nothing,
                file);
        }
    }

    [Test]
    public void WhatIsDamagedOrCannotWorkIsRefusedInWords()
    {
        using IDisposable all = Assert.EnterMultipleScope();
        foreach (string file in Files(file => samples[file].Refusal is not null))
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Assert.That(
                () => ReadAll(scratch.PathOf(file)),
                Throws.TypeOf<InputException>().With.Message.StartsWith($"{scratch.PathOf(file)} ")
                    .And.Message.Contains(samples[file].Refusal!),
                file);
            Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(5_000_000), file);
        }
    }

    [Test]
    public void AMutatedFileIsReadOrRefusedButNeverCrashes()
    {
        string[] words = ["-", "0", "9", "999999", "99999999999", "1e999", "nan", " ", "\n", "\"", "<", "=", "\0\0"];
        const int Trials = 120;
        var random = new Random(3);
        foreach (string file in Files(file => file.StartsWith("small-", StringComparison.Ordinal)))
        {
            (byte[] original, string path) = (File.ReadAllBytes(scratch.PathOf(file)), scratch.PathOf($"m-{file}"));
            int refused = 0;
            for (int trial = 0; trial < Trials; trial++)
            {
                // Shifting a binary file's bytes mostly ends at its first check, so every other trial changes just one.
                byte[] bytes = trial % 2 == 0 ? Mutation.Of(original, random, words) : [.. original];
                if (trial % 2 == 1)
                    bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
                File.WriteAllBytes(path, bytes);
                long before = GC.GetAllocatedBytesForCurrentThread();
                try
                {
                    ReadAll(path);
                }
                catch (InputException error)
                {
                    Assert.That(error.Message, Does.StartWith(path).And.Not.Contain("cannot be read:"));
                    refused++;
                }
                Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(100_000_000), file);
            }
            Assert.That(refused, Is.GreaterThan(Trials / 10), file);
        }
    }

    [Test]
    [NonParallelizable]
    public void NoLibraryWritesToTheConsole()
    {
        using var written = new StringWriter();
        (TextWriter output, TextWriter errors) = (Console.Out, Console.Error);
        Console.SetOut(written);
        Console.SetError(written);
        try
        {
            foreach (string file in Files(file => samples[file].Refusal is not null))
                Assert.That(() => ReadAll(scratch.PathOf(file)), Throws.TypeOf<InputException>());
        }
        finally
        {
            Console.SetOut(output);
            Console.SetError(errors);
        }

        Assert.That(written.ToString(), Is.Empty);
    }

    private static IReadOnlyList<FileArray> Open(string path) =>
        MicrostructureFormats.Open(path, new ScanOptions()).Arrays;

    private static void ReadAll(string path)
    {
        foreach (FileArray array in Open(path))
            Assert.That(array.Read().Values, Has.Length.EqualTo(array.Grid.Count));
    }

    private static void AssertSame(FileArray array, Expected expected, string name)
    {
        (FileGrid grid, FileValues values) = (array.Grid, array.Read());
        Assert.That(grid.Counts, Is.EqualTo(expected.Counts), name);
        Assert.That(grid.Spacing, Is.EqualTo(expected.Spacing), name);
        Assert.That(grid.Origin, Is.EqualTo(expected.Origin ?? [0, 0, 0]), name);
        Assert.That(
            (array.Type, array.IsUsual, grid.IsPointData, grid.IsBareShape, grid.Unit),
            Is.EqualTo((expected.Type, expected.IsUsual, expected.IsPointData, expected.IsBareShape, expected.Unit)),
            name);
        Assert.That(values.Values.SequenceEqual(expected.Values), $"{name} has other values.");
        Assert.That(values.Void, Is.EqualTo(expected.Void), name);
        Assert.That(
            values.Orientations?.ToDictionary(
                grain => grain.Key, grain => (double[])[grain.Value.Phi1, grain.Value.Phi, grain.Value.Phi2]),
            expected.Orientations is null ? Is.Null : Is.EqualTo(expected.Orientations).Within(1e-9),
            name);
    }

    private string[] Files(Func<string, bool> isWanted)
    {
        string[] files = [.. samples.Keys.Where(isWanted)];
        Assert.That(files.Select(Path.GetExtension), Is.SupersetOf(endings.Split()));
        return files;
    }

    private sealed record Sample(Expected[]? Arrays, string? Refusal);

    private sealed record Expected(
        string Name, int[] Counts, string Type, double[] Values, double[]? Spacing, double[]? Origin, string? Unit,
        bool IsPointData, bool IsBareShape, bool IsUsual, int? Void, Dictionary<int, double[]>? Orientations);
}
