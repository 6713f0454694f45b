using Eifg.Testing;
using Eifg.Tests.Cpu;

namespace Eifg.Tests.Grains;

[TestFixtureSource(typeof(CpuChoice), nameof(CpuChoice.Builtin))]
public sealed class CpuPropertyContractTests(CpuChoice choice) : PropertyContract
{
    protected override Backend Backend => choice.Backend();

    protected override Precision Precision => choice.Precision;
}
