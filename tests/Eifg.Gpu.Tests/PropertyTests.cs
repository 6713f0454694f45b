using Eifg.Testing;

namespace Eifg.Gpu.Tests;

[Parallelizable]
[Category("Slow")]
[TestFixture("cuda", Precision.Single)]
[TestFixture("opencl", Precision.Double)]
internal sealed class PropertyTests(string api, Precision precision) : PropertyContract
{
    protected override Backend Backend => TestDevice.Open(api);

    protected override Precision Precision => precision;
}
