using System.Reflection.Emit;
using Eifg.Backends;
using Eifg.Cpu.Simd;
using Eifg.Formulas;

namespace Eifg.Cpu.Sweeps;

/// <summary>
/// Compiles a kernel to a loop over some of one member's vectors. The code's first arguments are a worker's frame,
/// scalars and reductions. A derived class writes the loop, and says where each value is.
/// </summary>
internal abstract class KernelCompiler
{
    private readonly Dictionary<int, LocalBuilder> pointers = [];
    private readonly Kernel kernel;
    private readonly LocalBuilder scalars;
    private readonly Accumulator[][] reductions;
    private readonly Accumulator[] guards;

    /// <param name="plan">The plan.</param>
    /// <param name="pass">One of its passes.</param>
    /// <param name="index">Which of the pass's kernels this is.</param>
    /// <param name="kernel">That kernel, perhaps with its formulas changed.</param>
    /// <param name="lanes">The SIMD vector's width and precision.</param>
    /// <param name="vectorsApart">How many of the vectors evaluated together have reductions of their own.</param>
    protected KernelCompiler(Plan plan, Pass pass, int index, Kernel kernel, Lanes lanes, int vectorsApart)
    {
        (Pass, this.kernel, Lanes) = (pass, kernel, lanes);
        Method = new VectorMethod($"{pass.Space}Kernel", lanes);
        (Nodes, Slots) = (kernel.Formulas.BottomUp(), new FrameSlots(plan));

        LocalBuilder frame = Method.Argument(0), totals = Method.Argument(2);
        foreach (int slot in Nodes.SelectMany(SlotsOf).Concat(kernel.Stores.Select(store => store.Array)).Distinct())
            pointers[slot] = Method.ReadPointer(new Address(frame, slot * IntPtr.Size));
        scalars = Method.Argument(1);

        int firstReduction = pass.Kernels.Take(index).Sum(before => before.Reductions.Count);
        int firstGuard = pass.ResultCount + pass.Kernels.Take(index).Sum(before => before.Guards.Count);
        Accumulator Total(int total, int vector, InstructionSet type) =>
            new(Method, new Address(totals, total * Reductions.BytesEach + vector * lanes.VectorBytes), type);
        reductions =
        [
            .. kernel.Reductions.Select((_, i) => Enumerable.Range(0, vectorsApart * DoublesInVector)
                .Select(vector => Total(firstReduction + i, vector, Method.Instructions.Doubles)).ToArray()),
        ];
        guards = [.. kernel.Guards.Select((_, i) => Total(firstGuard + i, 0, Method.Instructions))];
    }

    protected Pass Pass { get; }

    protected Lanes Lanes { get; }

    protected VectorMethod Method { get; }

    protected FrameSlots Slots { get; }

    /// <summary>Every sub-formula of the kernel.</summary>
    protected List<Expr> Nodes { get; }

    private int DoublesInVector => sizeof(double) / Lanes.NumberBytes;

    public VectorCode Compile()
    {
        EmitLoop();
        foreach (Accumulator accumulator in reductions.SelectMany(vectors => vectors).Concat(guards))
            accumulator.WriteBack();
        return Method.Compile();
    }

    /// <summary>The variable that holds the address from one of the <see cref="FrameSlots"/>.</summary>
    protected LocalBuilder Pointer(int slot) => pointers[slot];

    protected abstract void EmitLoop();

    /// <summary>Where one copy of the formulas reads or stores a part of an array.</summary>
    protected abstract Address Place(int array, int part, int copy);

    /// <summary>Reads a profile or a multiplier.</summary>
    protected abstract Vec ReadTable(VectorBlock block, Expr leaf, int copy);

    /// <summary>Emits the loop's body, with several copies of the formulas interleaved.</summary>
    protected void EmitFormulas(int copies) => Method.Straight(block =>
    {
        var emitter = new FormulaEmitter(block, (leaf, copy) => Read(block, leaf, copy), copies);
        foreach ((Guard guard, Accumulator accumulator) in kernel.Guards.Zip(guards))
            Array.ForEach(emitter.Emit(guard.Value), value => accumulator.Guard(block, value));
        foreach ((Reduction reduction, Accumulator[] vectors) in kernel.Reductions.Zip(reductions))
        {
            Vec[] values = emitter.Emit(reduction.Value);
            for (int i = 0; i < values.Length * DoublesInVector; i++)
            {
                vectors[i % vectors.Length].Reduce(
                    block, reduction.Kind, values[i / DoublesInVector], upperHalf: i % 2 == 1);
            }
        }
        foreach (Store store in kernel.Stores)
        {
            foreach ((int copy, Vec value) in emitter.Emit(store.Value).Index())
                block.Store(Place(store.Array, store.Part, copy), value);
        }
    });

    private Vec Read(VectorBlock block, Expr leaf, int copy) => leaf.Op switch
    {
        Op.Value => block.Load(Place(leaf.Index, leaf.Part, copy)),
        Op.Multiplier or Op.Profile => ReadTable(block, leaf, copy),
        Op.GrainValue => block.Broadcast(new Address(Pointer(Slots.GrainValues(Pass)), leaf.Index * Lanes.NumberBytes)),
        _ => block.Broadcast(
            new Address(scalars, (leaf.Op == Op.Member ? Pass.MaxScalars : leaf.Index) * Lanes.NumberBytes)),
    };

    private int[] SlotsOf(Expr node) => node.Op switch
    {
        Op.Value => [node.Index],
        Op.Multiplier => [Slots.Entries(node.Index), Slots.Classes(node.Index)],
        Op.Profile => [Slots.Profile(node.Index)],
        Op.GrainValue => [Slots.GrainValues(Pass)],
        _ => [],
    };
}
