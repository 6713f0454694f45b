using Eifg.Formulas;
using Eifg.Tests.Cpu;

namespace Eifg.Tests.Formulas;

public sealed class ThreefryTests
{
    // The known answers that come with the authors' library, Random123: a counter, a key and the result.
    private static readonly uint[][] Known =
    [
        [0, 0, 0, 0, 0, 0, 0, 0, 0x9c6ca96a, 0xe17eae66, 0xfc10ecd4, 0x5256a7d8],
        [
            0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344, 0xa4093822, 0x299f31d0, 0x082efa98, 0xec4e6c89,
            0x59cd1dbb, 0xb8879579, 0x86b5d00c, 0xac8b6d84,
        ],
    ];

    [Test]
    public void TheHostGivesTheKnownAnswers([ValueSource(nameof(Known))] uint[] words)
    {
        double[] block = new double[4];
        new Tape(BlockOf(words)).Evaluate(block);
        Assert.That(block, Is.EqualTo(words[8..]));
    }

    [Test]
    public void KernelsGiveTheKnownAnswers([ValueSource(typeof(CpuChoice), nameof(CpuChoice.Builtin))] CpuChoice choice)
    {
        Expr last = Expr.Call(Op.FromWord, BlockOf(Known[1])[3]) + Expr.Field(0, isFamily: false);
        Assert.That(KernelHarness.Evaluate(choice, last, new double[32]), Has.All.EqualTo(Known[1][^1] % (1 << 23)));
    }

    private static Expr[] BlockOf(uint[] words) =>
        Threefry.Block([.. words[..4].Select(Expr.Word)], [.. words[4..8].Select(Expr.Word)]);
}
