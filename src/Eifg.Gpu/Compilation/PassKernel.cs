using Eifg.Backends;
using Eifg.Gpu.Devices;
using Eifg.Gpu.Emit;
using Eifg.Gpu.Fft;
using Eifg.Grids;

namespace Eifg.Gpu.Compilation;

/// <summary>
/// The one kernel that runs a pass. A fused one also transforms, along the axis beside the pass, what the pass receives
/// and sends. Any other has a thread for each node or mode.
/// </summary>
internal sealed record PassKernel(PassProgram Program) : IKernelRecipe
{
    // A fused kernel has several copies of the formulas. Beyond this many operations in one it compiles slowly, and
    // arithmetic rather than traffic sets its speed anyway.
    private const int MostFusedOperations = 2000;

    // The 32-bit registers that a thread may fill with its points' values, out of 255.
    private const int MostRegisters = 144;

    // A reduction's partial totals come from this many groups, which fill the largest cards. It is not a power of two,
    // because the threads step through the grid by their number, and such strides cause cache conflicts.
    private const int ReducingGroups = 1023;

    private const int MostThreads = 1 << 30;

    /// <summary>The transform that is fused with the formulas, if any.</summary>
    public GroupFftPlan? Fft { get; private init; }

    /// <summary>Whether the last group of a fused kernel lacks some lines.</summary>
    public bool HasPartialGroup { get; private init; }

    /// <summary>Whether the fused transform mixes the modes, as one along planes with walls does.</summary>
    public bool Mixes { get; private init; }

    /// <summary>Whether each member has groups of its own. Otherwise each thread loops over the members.</summary>
    public bool SpreadsMembers { get; private init; }

    /// <summary>Whether there are fewer threads than nodes or modes, so that each takes several in turn.</summary>
    public bool Strides { get; private init; }

    public bool IsAtModesOfBoxes => Program.Space == Space.Modes && Program.BoxFamilies.Length > 0;

    public static PassKernel For(Plan plan, Pass pass, BufferLayout layout, DeviceLimits limits, bool mayFuse)
    {
        var program = new PassProgram(plan, pass, layout, limits);
        if (mayFuse
            && !pass.HasBoxes
            && GridAxes.Beside(pass.Space, plan.Block, plan.Precision, limits) is GroupFftPlan fft
            && CanFuse(pass, program, fft))
        {
            (int groups, bool isPartial) = GridAxes.Groups(pass.Space, plan.Block, fft);
            bool spreads = pass.Kernels is [{ Members: > 1 and <= KernelCode.MostMembers }]
                && program.Arrays.Writes[0].All(program.Arrays.Families.Contains);

            // Members that take turns leave most of a card idle on a small grid, where separate transforms do not.
            if (spreads || groups >= limits.Processors || pass.Kernels.All(kernel => kernel.Members == 1))
            {
                return new PassKernel(program)
                {
                    Fft = fft,
                    HasPartialGroup = isPartial,
                    SpreadsMembers = spreads,
                    Mixes = pass.Space == Space.Modes && plan.HasWalls(StorageAxis.Plane),
                };
            }
        }
        return new PassKernel(program)
        {
            Strides = pass.ResultCount > 0 || Places(plan.Block, pass.Space) > MostThreads,
        };
    }

    public int GroupThreads(DeviceLimits limits) => Fft?.GroupThreads ?? limits.GroupThreads;

    /// <summary>The size of the launch for a pass of this kernel's shape. Boxes may need fewer groups.</summary>
    public (int Groups, int Members, int Threads) Launch(LocalBlock block, Pass pass, DeviceLimits limits)
    {
        int size = GroupThreads(limits), members = SpreadsMembers ? pass.Kernels[0].Members : 1;
        int groups = Fft is not null
            ? GridAxes.Groups(pass.Space, block, Fft).Count
            : (int)Math.Min(
                IsAtModesOfBoxes ? int.MaxValue : (Places(block, pass.Space) + size - 1) / size,
                pass.ResultCount > 0 ? ReducingGroups : MostThreads / size);
        return (groups, members, (int)Math.Min((long)groups * members * size, int.MaxValue));
    }

    public KernelCode Emit(DeviceLimits limits)
    {
        Type real = KernelBuilder.RealOf(Program.Precision), total = limits.HasDouble ? typeof(double) : typeof(float);
        var kernel = new KernelBuilder(
            limits, Program.Precision,
            [
                real, real, typeof(int), typeof(long), total, total, .. Program.ViewItems.Select(_ => real),
                .. Program.BoxFamilies.Select(_ => typeof(long)),
            ],
            (int)PassInteger.Count, Program.Arguments);
        int size = GroupThreads(limits);
        (var memory, var results) = (new PassMemory(kernel, Program), new PassResults(kernel, Program, total, size));
        Action EmitFor(IThreadPoints points) => new PassEmitter(kernel, this, memory, results, points).Emit();

        Action? lastTransforms = null;
        if (IsAtModesOfBoxes)
            SinglePoint.SweepBoxes(kernel, Program.TableViewOf(Program.BoxFamilies[0]), size, point => EmitFor(point));
        else if (Fft is null)
            SinglePoint.Sweep(kernel, size, Strides, point => EmitFor(point));
        else if (Program.Space == Space.Nodes)
            lastTransforms = EmitFor(new ColumnPoints(kernel, Fft, HasPartialGroup));
        else
            lastTransforms = EmitFor(new PlanePoints(kernel, Fft, HasPartialGroup, Mixes));
        results.WriteTotals();
        lastTransforms?.Invoke();
        results.WriteFlags();
        string space =
            (Program.BoxFamilies.Length > 0 ? "box-" : "") + (Program.Space == Space.Nodes ? "nodes" : "modes");
        return kernel.Finish(Fft is null ? space : $"fused-{space}-{Fft.Length}", size);
    }

    private static long Places(LocalBlock block, Space space) => block.MemberLength / space.Parts;

    private static bool CanFuse(Pass pass, PassProgram program, GroupFftPlan fft)
    {
        PassArrays arrays = program.Arrays;
        int Families(IReadOnlyList<int> among) => among.Count(arrays.Families.Contains);
        int held = arrays.LoneWork.Length + Math.Max(Families(pass.Receives), Families(pass.Sends));
        int registers = held * fft.Points * (program.Precision == Precision.Double ? 4 : 2);

        // A fused kernel sends an array straight from the registers in which it was worked out, so it must be whole.
        return pass.Receives.Count + pass.Sends.Count > 0 && pass.Supplied.Count + pass.Delivered.Count == 0
            && pass.Sends.All(array => arrays.Writes.ElementAtOrDefault(arrays.LastUse(array))?.Contains(array) == true)
            && pass.Kernels.Sum(each => each.Stores.Count) == pass.Space.Parts * arrays.Writes.Sum(each => each.Length)
            && registers <= MostRegisters
            && program.Operations <= MostFusedOperations;
    }
}
