using System.Diagnostics;
using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Gpu.Boxes;
using Eifg.Gpu.Devices;
using Eifg.Gpu.Emit;

// The arrays that are in a thread's registers, each as its values by [point][part].
using Registers = System.Collections.Generic.Dictionary<int, Eifg.Gpu.Emit.Value[][]>;

namespace Eifg.Gpu.Compilation;

/// <summary>
/// Emits a pass's kernels for the points of one thread. In a fused kernel, work arrays go from one transform through
/// the formulas to the next in registers. A family's members take turns in them, so a member that a later kernel of the
/// pass needs again is stored, and the same thread reads it back.
/// </summary>
internal sealed class PassEmitter(
    KernelBuilder kernel, PassKernel shape, PassMemory memory, PassResults results, IThreadPoints points)
{
    // The loads of several points go before their stores, so that they can be under way together. They take registers,
    // so there are about this many arrays' values at a time.
    private const int LoadsAtOnce = 4;

    // More operations than this are not written out for each point, but put in a loop.
    private const int MostUnrolledOperations = 1500;

    private readonly PassProgram program = shape.Program;
    private readonly PassArrays arrays = shape.Program.Arrays;
    private readonly IFusedPoints? fused = points as IFusedPoints;
    private readonly HashSet<int> untransformed = [.. points is IFusedPoints ? shape.Program.Arrays.Receives : []];
    private readonly Registers lone = [];

    /// <summary>
    /// Emits all but the last transforms, and returns what emits those. The results can then be written first, and need
    /// no registers during them.
    /// </summary>
    public Action Emit()
    {
        Action sends = () => { };
        foreach ((int index, MemberLoop loop) in program.Loops.Index())
        {
            sends();
            IEnumerable<int> held = fused is null ? arrays.Temporaries : arrays.LoneWork;
            foreach (int array in Used(index).Intersect(held).Except(lone.Keys))
                lone[array] = Begin(array, index, 0);
            sends = loop.Body.BoxFamily is int family ? EmitBoxes(index, family)
                : loop.Members is null || shape.SpreadsMembers
                    ? EmitMember(index, shape.SpreadsMembers ? kernel.Member : 0)
                    : EmitLoop(index, memory.Scalar(loop.Members.Index).As(typeof(int)));
            sends += () => Send(SentBy(index).Except(arrays.Families), 0, lone);
        }
        return sends;
    }

    private IEnumerable<int> Used(int index) => arrays.Reads[index].Union(arrays.Writes[index]);

    private IEnumerable<int> SentBy(int index) =>
        fused is null ? [] : arrays.Sends.Where(array => arrays.LastUse(array) == index);

    private Action EmitLoop(int index, Value members)
    {
        kernel.For(members, 1, member =>
        {
            void Body() => EmitMember(index, member)();
            if (fused is null)
                Body();
            else
                fused.Fft.InLoop(member * kernel.Int((int)PassInteger.Zero), Body);
        });
        return () => { };
    }

    // A mode belongs to one box. A node is in several, which take turns in the order of their grains.
    private Action EmitBoxes(int index, int family)
    {
        // A kernel over partners is emitted within the next one.
        if (program.Loops[index].Body.Partners is not null)
            return () => { };
        Point at = points.Points[0];
        void EmitIn(int loop, BoxRow box, Value number, Func<int, Value>? grainValue = null) => EmitFormulas(
            loop, box.Grain, lone, lone, new SinglePoint(at with { InBox = (box, number), GrainValue = grainValue }));
        if (at.InBox is var (own, mode))
        {
            EmitIn(index, own, mode);
            return () => { };
        }

        var table = new BoxTableView(kernel, program.TableViewOf(family));
        var boxes = new BoxesAtNode(kernel, table, [at.Plane, at.Row, at.Column]);
        boxes.ForEach(here =>
        {
            if (index > 0 && program.Loops[index - 1].Body.Partners is Partners partners)
            {
                boxes.ForEachPartner(
                    here,
                    partners,
                    (other, pair) => EmitIn(index - 1, other.Box, other.Number, i => table.Number(pair + i)));
            }
            EmitIn(index, here.Box, here.Number, i => table.Number(table.ValuesOf(here.Box) + i));
        });
        return () => { };
    }

    // Emits one kernel for one member, and returns what sends that member's arrays.
    private Action EmitMember(int index, Value member)
    {
        Registers inputs = new(lone), outputs = new(lone);
        int[] sent = [.. SentBy(index).Intersect(arrays.Families)];
        foreach (int array in Used(index).Intersect(arrays.Families))
        {
            bool arrives = untransformed.Contains(array);
            if (!arrives && !sent.Contains(array))
                continue;
            Value[][] values = Begin(array, index, member);
            if (arrives)
                inputs[array] = values;
            if (sent.Contains(array))
                outputs[array] = values;
            else if (!arrays.Writes[index].Contains(array) && arrays.LastUse(array) > index)
                Keep(array, member, values);
        }
        EmitFormulas(index, member, inputs, outputs, points);
        return () => Send(sent, member, outputs);
    }

    // An array's registers: what it receives, if this kernel reads that, and otherwise zeros.
    private Value[][] Begin(int array, int index, Value member)
    {
        IEnumerable<IEnumerable<Value>> values =
            points.Points.Select(_ => Enumerable.Repeat(kernel.Zero, program.Space.Parts));
        if (untransformed.Remove(array) && arrays.Reads[index].Contains(array))
        {
            (MemoryView view, Value start) = memory.ComplexMember(array, member);
            values = fused!.Receive(view, start, arrays.ReceivedSines.Contains(array));
        }
        return [.. values.Select(parts => parts.Select(kernel.Variable).ToArray())];
    }

    private void Keep(int array, Value member, Value[][] values) =>
        points.ForEachSet(set => Array.ForEach(set, i => memory.Store(array, member, points.Points[i], values[i])));

    private void Send(IEnumerable<int> sent, Value member, Registers registers)
    {
        foreach (int array in sent)
        {
            (MemoryView view, Value start) = memory.ComplexMember(array, member);
            fused!.Send(view, start, registers[array], arrays.SentSines.Contains(array));
        }
    }

    // The inputs are the arrays that are read from registers, and the outputs those that are stored to them.
    private void EmitFormulas(int index, Value member, Registers inputs, Registers outputs, IThreadPoints where)
    {
        Kernel body = program.Loops[index].Body;
        int firstReduction = program.Loops.Take(index).Sum(loop => loop.Body.Reductions.Count);
        void EmitAt(params (int Index, Point At)[] some)
        {
            Dictionary<Expr, Value>[] ofPoints = [.. some.Select(point => Evaluate(body, point, member, inputs))];
            foreach (((int, Point) point, Dictionary<Expr, Value> values) in some.Zip(ofPoints))
            {
                EmitStores(body, point, member, values, outputs);
                foreach ((int i, Reduction reduction) in body.Reductions.Index())
                    results.Accumulate(firstReduction + i, values[reduction.Value]);
                foreach ((int flag, Expr guarded) in body.Guards)
                    results.Guard(flag, values[guarded]);
            }
        }

        // Where reductions are unrolled, AMD's and Intel's compilers put off the additions, and run out of registers.
        bool loops = fused is not null && (body.Reductions.Count > 0
            || body.Formulas.BottomUp().Count * where.Points.Length > MostUnrolledOperations);
        int loads = Math.Clamp(arrays.Reads[index].Except(inputs.Keys).Count(), 1, LoadsAtOnce);
        Value[][][] held =
            [.. inputs.Concat(outputs).IntersectBy(Used(index), each => each.Key).Select(each => each.Value)];
        where.ForEachSet(set =>
        {
            foreach (int[] some in set.Chunk(loops ? fused!.Fft.Plan.Radices[^1] : LoadsAtOnce / loads))
            {
                if (loops)
                    LoopOver(some, held, at => EmitAt((some[0], at)));
                else
                    EmitAt([.. some.Select(i => (i, where.Points[i]))]);
            }
        });
    }

    // A loop cannot index registers. So it works on the first leg's, and the values move round by one in each turn.
    private void LoopOver(int[] legs, Value[][][] held, Action<Point> body)
    {
        int length = fused!.Fft.Plan.Length;
        kernel.For(length, length / legs.Length, places =>
        {
            body(fused.Along(points.Points[legs[0]], places));
            foreach (Value[][] array in held)
            {
                Value[][] before = [.. legs.Select(leg => array[leg].Select(kernel.Variable).ToArray())];
                foreach ((int i, int leg) in legs.Index())
                {
                    foreach ((Value part, Value next) in array[leg].Zip(before[(i + 1) % legs.Length]))
                        part.Set(next);
                }
            }
        });
    }

    private Dictionary<Expr, Value> Evaluate(Kernel body, (int Index, Point At) point, Value member, Registers inputs)
    {
        Point at = point.At;
        Dictionary<int, Value[]> loaded = [];
        Dictionary<int, Func<int, Value>> tables = [];
        static TValue Once<TValue>(Dictionary<int, TValue> made, int key, Func<TValue> make) =>
            made.TryGetValue(key, out TValue? value) ? value : made[key] = make();

        return kernel.Evaluate(body.Formulas, leaf => leaf.Op switch
        {
            Op.Member => member.As(kernel.Real),
            Op.Scalar => memory.Scalar(leaf.Index),
            Op.GrainValue => at.GrainValue!(leaf.Index),
            Op.Profile => memory.Profile(leaf.Index, at),
            Op.Multiplier => Once(tables, leaf.Index, () => memory.Table(leaf.Index, at))(leaf.Part),

            // A copy, since one store may overwrite the register before another has used its value.
            Op.Value when inputs.ContainsKey(leaf.Index) => kernel.Variable(inputs[leaf.Index][point.Index][leaf.Part]),
            Op.Value => Once(loaded, leaf.Index, () => memory.Load(leaf.Index, member, at))[leaf.Part],
            _ => throw new UnreachableException($"{leaf.Op} is not a leaf of a kernel."),
        });
    }

    private void EmitStores(
        Kernel body, (int Index, Point At) point, Value member, Dictionary<Expr, Value> values, Registers outputs)
    {
        foreach (Store store in body.Stores.Where(store => outputs.ContainsKey(store.Array)))
            outputs[store.Array][point.Index][store.Part].Set(values[store.Value]);
        foreach (IGrouping<int, Store> stores in
            body.Stores.Where(store => !outputs.ContainsKey(store.Array)).GroupBy(store => store.Array))
        {
            var parts = new Value?[program.Space.Parts];
            foreach (Store store in stores)
                parts[store.Part] = values[store.Value];
            memory.Store(stores.Key, member, point.At, parts);
        }
    }
}
