using Eifg.Testing;
using Eifg.Tests.Cpu;

namespace Eifg.Tests.Equations;

[TestFixtureSource(typeof(CpuChoice), nameof(CpuChoice.Widest))]
public sealed class CpuEquationTests(CpuChoice choice) : EquationContract
{
    protected override Backend Backend => choice.Backend();

    protected override Precision Precision => choice.Precision;
}

[TestFixtureSource(typeof(CpuChoice), nameof(CpuChoice.Builtin))]
public sealed class CpuNoiseTests(CpuChoice choice) : NoiseContract
{
    protected override Backend Backend => choice.Backend();

    protected override Precision Precision => choice.Precision;
}
