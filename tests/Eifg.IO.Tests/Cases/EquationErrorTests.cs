using Eifg.Testing;

namespace Eifg.IO.Tests.Cases;

/// <summary>
/// What cannot be solved is refused, with its key and a mend. A case's own names keep their meanings.
/// </summary>
public sealed class EquationErrorTests
{
    private const string Plane = """
        [domain]
        points = [8, 8]
        upper = ["2*pi", "2*pi"]
        [fields.u]
        initial = "sin(x)"
        [time]
        end = 1
        steps = 4
        """;

    private const string Boxes = "fields.u.count=auto;fields.u.initial=voronoi(2);";

    [TestCase("fields.u.linear=-(-lap(u))^0.75", "fields.u.linear", "fraclap(u, s)")]
    [TestCase("fields.u.rhs=-(-lap(u))^0.75", "fields.u.rhs", "fraclap(u, s)")]
    [TestCase("fields.u.nonlinear=-sqrt(-lap(u))", "fields.u.nonlinear", "fraclap(u, s)")]
    [TestCase("fields.u.rhs=(-lap)^0.75*u", "fields.u.rhs", "fraclap(u, s)")]
    [TestCase("fields.u.linear=u/lap(u)", "fields.u.linear", "invlap(u)")]
    [TestCase("fields.u.rhs=fraclap(0.75, u)", "fields.u.rhs", "Put the power second")]
    [TestCase("fields.u.linear=u^3", "fields.u.linear", "as `rhs`")]
    [TestCase("fields.u.rhs=u;fields.u.linear=lap(u)", "fields.u.linear", "also has `rhs`")]
    [TestCase("fields.u.stabilizer=u*lap(u)", "fields.u.stabilizer", "Use a constant")]
    [TestCase("fields.u.rhs=-k2*u", "fields.u.rhs", "fourier(s, f)")]
    [TestCase("fields.u.rhs=fourier(kx, u)", "fields.u.rhs", "s(-k) = s(k)")]
    [TestCase("fields.u.rhs=fourier(1/kx^2, u^2)", "fields.u.rhs", "not finite at k = (0, ")]
    [TestCase("fields.u.rhs=fourier(x*k2, u)", "fields.u.rhs", "has x, y or z")]
    [TestCase("fields.u.rhs=fourier(u, k2)", "fields.u.rhs", "a symbol is a formula in kx")]
    [TestCase("fields.u.rhs=fourier(kz^2, u)", "fields.u.rhs", "this 2D domain lacks")]
    [TestCase("fields.u.rhs=grad(u)^2", "fields.u.rhs", "dot(grad(u), grad(u))")]
    [TestCase("fields.u.rhs=abs(grad(u))", "fields.u.rhs", "dot(grad(u), grad(u))")]
    [TestCase("fields.u.rhs=div(u)", "fields.u.rhs", "takes vectors")]
    [TestCase("fields.u.rhs=div(grad(u) + u)", "fields.u.rhs", "takes vectors")]
    [TestCase("fields.u.rhs=normal(0, 1)", "fields.u.rhs", "the key `noise`")]
    [TestCase("fields.u.noise=1;time.tolerance=1e-3", "time.tolerance", "would bias it")]
    [TestCase("fields.u.rhs=index*u", "fields.u.rhs", "has `count`")]
    [TestCase("fields.u.grains=false", "fields.u.grains", "Give `count` a number")]
    [TestCase("fields.u.count=2;fields.u.grains=false;fields.u.initial=voronoi(2)", "fields.u.grains", "makes grains")]
    [TestCase(Boxes + "fields.u.rhs=index*u", "fields.u.rhs", "no 'index'")]
    [TestCase(Boxes + "fields.u.rhs=-fraclap(u, 0.5)", "fields.u.rhs", "reach over the whole grid")]
    [TestCase(Boxes + "fields.u.rhs=u*mean(u^2)", "fields.u.rhs", "reach over the whole grid")]
    [TestCase(Boxes + "fields.u.noise=0.1", "fields.u.noise", "a factor of u")]
    [TestCase(Boxes + "fields.c.initial=sum((1 - u)^2)", "fields.c.initial", "must be 0 where u is 0")]
    [TestCase("fields.u.rhs=integral(u)", "fields.u.rhs", "write mean(f)")]
    [TestCase("fields.u.rhs=lap(u) + noise", "fields.u.rhs", "the key `noise`")]
    [TestCase("definitions.mean=mean(u)", "definitions.mean", "hides the built-in")]
    [TestCase("parameters.mean=1;fields.u.rhs=mean(u)", "fields.u.rhs", "rename parameters.mean")]
    [TestCase("arrays.D=missing.npy", "arrays.D", "missing.npy")]
    [TestCase("output.fields.U=u^2", "output.fields.U", "would share a file")]
    [TestCase("output.fields.a/b=u^2", "output.fields.a/b", "A name is a letter")]
    [TestCase("fields.u.count=2;output.fields.s=u^2", "output.fields.s", "sum(...)")]
    [TestCase("output.times=0.5,u", "output.times[1]", "must be a constant")]
    [TestCase("time.stop_when=u - 1", "time.stop_when", "columns of diagnostics.csv")]
    [TestCase("time.stop_when=energy", "time.stop_when", "The columns are step, time, dt, u_min")]
    [TestCase("time.stop_when=u_max > 1", "time.stop_when", "write a - b")]
    [TestCase("parameters.dt=1;time.stop_when=dt - u_max", "time.stop_when", "both a column")]
    public void ACaseIsRefusedWithItsKeyAndAMend(string settings, string key, string mend)
    {
        using var scratch = new RunScratch(Plane);
        ToolResult result = Cli.Expect(2, scratch.Command("out", settings.Split(';')));
        Assert.That(result.Errors, Does.Contain($"{key}: ").And.Contain(mend));
        Assert.That(Directory.Exists(scratch["out"]), Is.False);
    }

    [Test]
    public void ACasesOwnNamesWinOverTheNewerBuiltInOnes()
    {
        string[] names =
        [
            "k", "kx", "ky", "kz", "k2", "mean", "noise", "index", "sign", "erf", "sech", "atan2", "xlogx", "grad",
            "div", "dot", "fourier", "invlap", "fraclap",
        ];
        using var scratch = new RunScratch(Plane);
        scratch.Run(
            "out",
            [
                .. names.Select((name, i) => $"{(i % 2 == 0 ? "parameters" : "definitions")}.{name}={i}"),
                $"fields.u.initial={string.Join('+', names)}",
            ]);
        Assert.That(scratch.Final("out", "u", 8, 8), Has.All.EqualTo(18 * 19 / 2));
    }

    [TestCase("parameters.k2=3;definitions.G=exp(-k2);fields.u.rhs=-fourier(G, u)", "hidden-name")]
    [TestCase("parameters.k2=3;fields.u.rhs=-fourier(k2, u)", "hidden-name")]
    [TestCase("fields.u.count=2;fields.u.initial=voronoi(2);fields.u.rhs=-index*u/100", "moving-index")]
    public void ALikelySlipIsWarnedOf(string settings, string kind)
    {
        using var scratch = new RunScratch(Plane);
        scratch.Run("out", settings.Split(';'));
        Assert.That(
            scratch.Summary("out")["warnings"]!.AsArray().Select(each => (string?)each!["kind"]), Does.Contain(kind));
    }

    [Test]
    public void ARootOfTheCurvatureOfAGivenFormulaIsNoFractionalLaplacian()
    {
        using var scratch = new RunScratch(Plane);
        scratch.Run("out", "fields.u.initial=0", "fields.u.nonlinear=sqrt(dxx(2*x^2))");
        Assert.That(scratch.Final("out", "u", 8, 8), Has.All.EqualTo(2).Within(1e-14));
    }

    [Test]
    public void AStudyRefusesNoise()
    {
        using var scratch = new RunScratch(Plane);
        Assert.That(
            Cli.Expect(
                2,
                "converge",
                scratch.CasePath,
                "--steps",
                "4,8",
                "--set",
                "fields.u.noise=1",
                "--out",
                scratch["o"]).Errors,
            Does.Contain("fields.u.noise: Each step size"));
    }
}
