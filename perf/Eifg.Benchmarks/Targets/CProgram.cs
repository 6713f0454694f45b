using System.Diagnostics;

namespace Eifg.Benchmarks.Targets;

/// <summary>Runs one of the FFTW baselines, which is compiled for this processor at its first use.</summary>
internal static class CProgram
{
    public static Dictionary<string, double> Run(Rig rig, string name, int threads, params int[] arguments)
    {
        string program = rig.PathOf(name);
        if (!File.Exists(program))
        {
            string[] options = ["-O3", "-march=native", "-ffast-math", "-fopenmp"],
                libraries = ["-lfftw3_omp", "-lfftw3", "-lm"];
            Child.Output(Child.Start(["gcc", .. options, Rig.Baseline($"{name}.c"), .. libraries, "-o", program]));
        }
        ProcessStartInfo start = Child.Start([program, .. arguments.Select(number => $"{number}")]);
        start.Environment["OMP_NUM_THREADS"] = $"{threads}";
        return Child.Figures(start);
    }
}
