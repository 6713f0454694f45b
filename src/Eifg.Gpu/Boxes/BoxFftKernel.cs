using Eifg.Gpu.Devices;
using Eifg.Gpu.Emit;
using Eifg.Grids;

namespace Eifg.Gpu.Boxes;

/// <summary>
/// The kernel that transforms all the boxes of a table along one axis, in place. A group takes as many lines of one box
/// as fill its tile, through a Stockham FFT. The length and its radices are found at run time, so one kernel and one
/// launch serve boxes of every shape. Along the planes, two real lines a and b go as the complex line a + ib.
/// </summary>
/// <param name="Precision">The type of the numbers.</param>
/// <param name="IsLong">
/// Whether the tiles are in global memory, for an axis that is too long for shared memory.
/// </param>
/// <param name="HasGhosts">
/// Whether boxes may be mirrored. The forward transform along an axis then reads that axis's ghosts from their nodes,
/// so they are never filled.
/// </param>
internal sealed record BoxFftKernel(Precision Precision, bool IsLong, bool HasGhosts) : IKernelRecipe
{
    /// <summary>The roots are exp(-2πi k/n), for each length n as in a profile, from RootOffset on.</summary>
    public const int ArrayView = 0, TableView = 1, RootView = 2, TileView = 3, Views = 4;

    public const int Axis = 0, IsInverse = 1, RootOffset = 2, FirstPiece = 3, Tile = 4, IsSine = 5, Integers = 6;

    /// <summary>Two tiles of this many points in double fill the 32 KB that OpenCL guarantees, less a little.</summary>
    public const int SharedPoints = 1008;

    // These have butterflies of their own. Any other prime is summed directly.
    private static readonly int[] Radices = [5, 3, 2, 4];

    /// <summary>The points of a group's tile, for the longest box along an axis and the longest possible.</summary>
    public static int TilePoints(int longest, Triple possible) =>
        longest <= SharedPoints ? SharedPoints : Math.Max(possible.Plane, Math.Max(possible.Row, possible.Column));

    public KernelCode Emit(DeviceLimits limits)
    {
        Type real = KernelBuilder.RealOf(Precision);
        var kernel = new KernelBuilder(limits, Precision, [real, typeof(long), real, real], Integers, numbers: 0);
        new Emitter(kernel, IsLong, HasGhosts, limits.GroupThreads).Emit();
        return kernel.Finish(IsLong ? "box-fft-long" : "box-fft", limits.GroupThreads);
    }

    private sealed class Emitter
    {
        private readonly KernelBuilder kernel;
        private readonly bool isLong;
        private readonly int threads;
        private readonly MemoryView array, roots, tiles;
        private readonly Value axis, isInverse, length, stride, lines, firstLine, allLines, slot, modes, firstRoot;
        private readonly Value tilePoints, firstTile;
        private readonly (Value Along, Value Rows, Value Columns, Value Pitch)? nodes;

        public Emitter(KernelBuilder kernel, bool isLong, bool hasGhosts, int threads)
        {
            (this.kernel, this.isLong, this.threads) = (kernel, isLong, threads);
            (array, roots) = (kernel.View(ArrayView), kernel.ComplexView(RootView));
            tiles = isLong ? kernel.ComplexView(TileView) : kernel.Shared(2 * SharedPoints);
            tilePoints = isLong ? kernel.Int(Tile) : SharedPoints;
            firstTile = isLong ? kernel.GroupIndex * 2 * tilePoints : 0;
            (axis, isInverse) = (kernel.Int(Axis), kernel.Int(IsInverse) > 0);

            (BoxRow box, Value piece) =
                new BoxTableView(kernel, TableView).Find(axis, kernel.Int(FirstPiece) + kernel.GroupIndex);
            (length, slot, modes) = (box.Size(axis), box.InWork, box.Modes);
            stride = kernel.Select(axis < 1, box.Size(1), 1) * kernel.Select(axis < 2, box.Size(2), 1);
            allLines = kernel.Select(axis < 1, (stride + 1) / 2, modes / length);
            Value most = tilePoints / length;
            firstLine = piece * most;
            lines = kernel.Select(allLines - firstLine < most, allLines - firstLine, most);
            firstRoot = kernel.Int(RootOffset) + box.StartInProfile(axis);
            if (!hasGhosts)
                return;

            // An inverse transform has no ghosts: it reads modes.
            Value[] read = [.. Enumerable.Range(0, 3).Select(i => kernel.Select(isInverse, box.Size(i), box.Nodes(i)))];
            Value along = kernel.Select(axis < 1, read[0], kernel.Select(axis < 2, read[1], read[2]));
            nodes = (along, read[1], read[2], box.Size(2));
        }

        public void Emit()
        {
            ForEachPoint((line, index) => tiles.Store(firstTile + index * lines + line, Oriented(Input(line, index))));

            // This barrier also parts the group's loads from its stores, which are other threads' in place.
            kernel.Barrier(ordersGlobalMemory: true);
            (Value done, Value side) = (kernel.Variable(1), kernel.Variable(0));
            kernel.While(() => done < length, () =>
            {
                Value radix = RadixOf(length / done);
                (Value source, Value target) = (firstTile + side * tilePoints, firstTile + (1 - side) * tilePoints);
                foreach (int small in Radices)
                    kernel.If(radix.IsSame(small), () => Round(small, done, source, target));
                kernel.If(radix > Radices.Max(), () => DirectRound(radix, done, source, target));
                kernel.Barrier(ordersGlobalMemory: isLong);
                done.Set(done * radix);
                side.Set(1 - side);
            });

            Value results = firstTile + side * tilePoints;
            ForEachPoint((line, index) => Store(line, index, at => Oriented(tiles.Load(results + at * lines + line))));
        }

        // With its parts exchanged before and after, a forward transform is the inverse one.
        private ComplexValue Oriented(ComplexValue x) =>
            new(kernel.Select(isInverse, x.Im, x.Re), kernel.Select(isInverse, x.Re, x.Im));

        // Neighbouring threads take neighbouring addresses: along a line if it is contiguous, else across the lines.
        private void ForEachPoint(Action<Value, Value> body) => Share(lines * length, point =>
        {
            Value isContiguous = stride < 2, divisor = kernel.Select(isContiguous, length, lines);
            Value slow = point / divisor, fast = point - slow * divisor;
            body(kernel.Select(isContiguous, slow, fast), kernel.Select(isContiguous, fast, slow));
        });

        private void Share(Value count, Action<Value> body) => kernel.For(kernel.Thread, count, threads, body);

        private Value Address(Value line, Value index)
        {
            Value number = firstLine + line, set = number / stride;
            return slot + ((set * length + index) * stride + (number - set * stride));
        }

        // The real line b is allLines after a. Where the count is odd, the last a has none.
        private Value HasSecond(Value line) => firstLine + line + allLines < stride;

        // Along the planes, a line of ghosts counts as 0. It may hold anything, and shares its transform with another.
        private Value? IsOfNodes(Value line)
        {
            if (nodes is not var (_, rows, columns, pitch))
                return null;
            Value number = firstLine + line, row = number / pitch;
            return Value.And(row < rows, number - row * pitch < columns);
        }

        private ComplexValue Input(Value line, Value index)
        {
            if (nodes?.Along is not Value count)
                return Load(line, index);
            ComplexValue x = Load(line, kernel.Select(index < count, index, length - 1 - index));
            Value negates = Value.And(count < index + 1, kernel.Int(IsSine) > 0)!;
            return new(kernel.Select(negates, -x.Re, x.Re), kernel.Select(negates, -x.Im, x.Im));
        }

        private ComplexValue Load(Value line, Value index)
        {
            (Value re, Value im) = (kernel.Variable(kernel.Zero), kernel.Variable(kernel.Zero));
            kernel.If(axis > 0, () =>
            {
                Value at = Address(line, index);
                re.Set(array[at]);
                im.Set(array[at + modes]);
            });
            kernel.If(axis < 1, () =>
            {
                // Z_k = A_k + i B_k, where mode -k is the conjugate of mode k, and a mode that is both is real.
                Value isMirrored = Value.And(isInverse, length < 2 * index)!;
                Value k = kernel.Select(isMirrored, length - index, index), at = Address(line, k);
                Value isComplex = Value.And(isInverse, Value.And(k > 0, 2 * k < length))!;
                Value Part(Value place, Value? exists) =>
                    kernel.LoadIf(exists, 1, _ => new(array[place], kernel.Zero))[0].Re;
                Value Imaginary(Value place, Value? exists)
                {
                    Value part = Part(place + modes, Value.And(isComplex, exists));
                    return kernel.Select(isMirrored, -part, part);
                }
                re.Set(Part(at, IsOfNodes(line)) - Imaginary(at + allLines, HasSecond(line)));
                im.Set(
                    Part(at + allLines, Value.And(HasSecond(line), IsOfNodes(line + allLines))) + Imaginary(at, null));
            });
            return new ComplexValue(re, im);
        }

        private void Store(Value line, Value index, Func<Value, ComplexValue> resultAt)
        {
            (Value at, ComplexValue z) = (Address(line, index), resultAt(index));
            kernel.If(axis > 0, () => (array[at], array[at + modes]) = (z.Re, z.Im));
            kernel.If(Value.And(axis < 1, isInverse), () =>
            {
                array[at] = z.Re;
                kernel.If(HasSecond(line), () => array[at + allLines] = z.Im);
            });
            kernel.If(Value.And(Value.And(axis < 1, kernel.Int(IsInverse) < 1), 2 * index < length + 1), () =>
            {
                // A = (Z_k + conj Z_-k)/2 and B = (Z_k - conj Z_-k)/2i.
                ComplexValue mirror = resultAt(kernel.Select(index > 0, length - index, index));
                var half = Value.Constant(kernel.Real, 0.5);
                (array[at], array[at + modes]) = (half * (z.Re + mirror.Re), half * (z.Im - mirror.Im));
                kernel.If(
                    HasSecond(line),
                    () => (array[at + allLines], array[at + allLines + modes]) =
                        (half * (z.Im + mirror.Im), half * (mirror.Re - z.Re)));
            });
        }

        private Value RadixOf(Value rest)
        {
            Value small = 0;
            foreach (int radix in Radices)
                small = kernel.Select((rest % radix).IsSame(0), radix, small);
            Value factor = kernel.Variable(kernel.Select(small > 0, small, 7));
            kernel.While(() => rest % factor > 0, () => factor.Set(factor + 2));
            return factor;
        }

        // Butterfly j joins element k of `radix` transforms of length `done`.
        private void Round(int radix, Value done, Value source, Value target)
        {
            Value butterflies = length / radix, rootStep = butterflies / done;
            Share(butterflies * lines, place =>
            {
                Value j = place / lines, k = j % done;
                ComplexValue[] x =
                [
                    .. from q in Enumerable.Range(0, radix)
                    let input = tiles.Load(source + place + q * butterflies * lines)
                    select q == 0 ? input : input * roots.Load(firstRoot + q * k * rootStep),
                ];
                kernel.Butterfly(x);
                Value first = target + place + (j - k) * (radix - 1) * lines;
                for (int q = 0; q < radix; q++)
                    tiles.Store(first + q * done * lines, x[q]);
            });
        }

        // Each thread sums one output of one butterfly.
        private void DirectRound(Value radix, Value done, Value source, Value target)
        {
            Value butterflies = length / radix, joined = done * radix;
            Share(length * lines, place =>
            {
                Value index = place / lines, block = index / joined, k = index - block * joined;
                Value first = source + (block * done + k % done) * lines + (place - index * lines);
                Value rootStep = k * (butterflies / done), root = kernel.Variable(0);
                ComplexValue sum = new(kernel.Variable(kernel.Zero), kernel.Variable(kernel.Zero));
                kernel.For(radix, 1, q =>
                {
                    ComplexValue term = tiles.Load(first + q * butterflies * lines) * roots.Load(firstRoot + root);
                    sum.Re.Set(sum.Re + term.Re);
                    sum.Im.Set(sum.Im + term.Im);
                    root.Set((root + rootStep) % length);
                });
                tiles.Store(target + place, sum);
            });
        }
    }
}
