using System.Collections.Immutable;
using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace Eifg.Formulas;

/// <summary>
/// An immutable formula tree. Trees of the same structure are equal, so a dictionary finds common sub-formulas.
/// The operators and factories (Expr.Algebra.cs) fold constants and drop zeros and ones, but never reorder a sum.
/// </summary>
internal sealed partial class Expr : IEquatable<Expr>
{
    public const int NoFamily = -1;
    public const int MixedFamilies = -2;

    private Expr(
        Op op,
        ImmutableArray<Expr> args,
        double number = 0,
        int index = 0,
        int part = 0,
        int family = NoFamily,
        FourierMultiplier? multiplier = null)
    {
        (Op, Args, Number, Index, Part, Operator) = (op, args, number, index, part, multiplier);
        Span<UInt128> words = stackalloc UInt128[2 + args.Length];
        words[0] = new UInt128((ulong)op << 32 | (uint)family, BitConverter.DoubleToUInt64Bits(number));
        words[1] = multiplier is null
            ? new UInt128((uint)index, (uint)part)
            : multiplier.Symbol.Fingerprint + (uint)(multiplier.PowerOfI + (index << 16) + (part << 24));
        for (int i = 0; i < args.Length; i++)
        {
            words[2 + i] = args[i].Fingerprint;
            Varies |= args[i].Varies;
            if (args[i].Family != NoFamily)
                family = family == NoFamily || family == args[i].Family ? args[i].Family : MixedFamilies;
        }
        Varies = Varies & ~SummedOver(op) | OwnDependence(op, index, part);
        Family = op == Op.Sum ? NoFamily : family;
        Fingerprint = XxHash128.HashToUInt128(MemoryMarshal.AsBytes(words));
    }

    public Op Op { get; }

    public ImmutableArray<Expr> Args { get; }

    /// <summary>A constant's value.</summary>
    public double Number { get; }

    public int Index { get; }

    public int Part { get; }

    /// <summary>What an <see cref="Op.Fourier"/> node applies.</summary>
    public FourierMultiplier? Operator { get; }

    /// <summary>
    /// A hash of the whole tree. Equality compares the hashes instead of walking the trees, since nested definitions
    /// can describe a tree of 2^100 nodes.
    /// </summary>
    public UInt128 Fingerprint { get; }

    public Varies Varies { get; }

    /// <summary>
    /// The index of the family whose members each have their own value of this formula. It is <see cref="NoFamily"/> if
    /// there is none, and <see cref="MixedFamilies"/> if there are several.
    /// </summary>
    public int Family { get; }

    /// <summary>
    /// For a field or a multiplier's result, a bit for each axis along which it is a sine series. Along other axes with
    /// walls it is a cosine series. A multiplier's operand is expanded in the basis Index.
    /// </summary>
    public int Basis => Part;

    /// <summary>Whether it is the same all over the grid.</summary>
    public bool IsUniform => !Has(~Varies.Time);

    /// <summary>Whether it adds its arguments up, with factors that are the same all over the grid.</summary>
    public bool IsLinearCombination => Op switch
    {
        Op.Add or Op.Subtract or Op.Negate => true,
        Op.Multiply => Args[0].IsUniform || Args[1].IsUniform,
        Op.Divide => Args[1].IsUniform,
        _ => false,
    };

    public bool IsConstant => Op == Op.Constant;

    /// <summary>
    /// Whether this is the wave number in an odd derivative, which a basis may set to 0 for some modes, such as the
    /// Nyquist mode.
    /// </summary>
    public bool IsOfOddDerivative => Op == Op.Wavenumber && Part == 1;

    public Whose Grain => (Whose)Part;

    /// <summary>Whether it is a sum over the members before this one.</summary>
    public bool IsOverEarlier => Op == Op.Partners && Index == 1;

    public static Expr Time { get; } = new(Op.Time, []);

    public static Expr StepSize { get; } = new(Op.StepSize, []);

    public static Expr Selector { get; } = new(Op.Selector, []);

    public static Expr PartOfMode { get; } = new(Op.Part, []);

    public static Expr MemberNumber { get; } = new(Op.MemberNumber, []);

    public static Expr Array(int array) => new(Op.Array, [], index: array);

    public static Expr Property(int name, int family = NoFamily) => new(Op.Property, [], index: name, family: family);

    public static Expr Misorientation(int family = NoFamily) => new(Op.Misorientation, [], family: family);

    public static Expr GrainValue(int number) => new(Op.GrainValue, [], index: number);

    public static Expr Noise(Expr field, int draw) => new(Op.Noise, [], 0, field.Index, draw, field.Family);

    public static Expr StepDigit(int digit) => new(Op.StepDigit, [], index: digit);

    public static Expr Word(uint bits) => new(Op.Word, [], index: (int)bits);

    public static Expr Constant(double value) => new(Op.Constant, [], value);

    public static Expr Coordinate(int axis) => new(Op.Coordinate, [], index: axis);

    public static Expr Wavenumber(int axis, bool isOfOddDerivative = false) =>
        new(Op.Wavenumber, [], index: axis, part: isOfOddDerivative ? 1 : 0);

    public static Expr BoxFactor(int axis, int factor) => new(Op.BoxFactor, [], index: axis, part: factor);

    public static Expr Field(int field, bool isFamily, int basis = 0) =>
        new(Op.Field, [], index: field, part: basis, family: isFamily ? field : NoFamily);

    public static Expr Supplied(int source) => new(Op.Supplied, [], index: source);

    public static Expr Member(int family) => new(Op.Member, [], family: family);

    public static Expr Value(int array, int part = 0, int family = NoFamily) =>
        new(Op.Value, [], 0, array, part, family);

    public static Expr Multiplier(int table, int column) => new(Op.Multiplier, [], index: table, part: column);

    public static Expr Profile(int profile) => new(Op.Profile, [], index: profile);

    public static Expr Scalar(int scalar) => new(Op.Scalar, [], index: scalar);

    /// <summary>The same property of another grain.</summary>
    public Expr OfGrain(Whose grain) => new(Op.Property, [], 0, Index, (int)grain, Family);

    public bool Is(double value) => IsConstant && Number == value;

    public bool Has(Varies dependence) => (Varies & dependence) != 0;

    public bool Equals(Expr? other) => other is not null && Fingerprint == other.Fingerprint;

    public override bool Equals(object? obj) => Equals(obj as Expr);

    public override int GetHashCode() => (int)Fingerprint;

    private static Varies SummedOver(Op op) => op switch
    {
        Op.Sum => Varies.Grain,
        Op.Partners or Op.PairMean or Op.PairSum => Varies.Pair,
        _ => Varies.Never,
    };

    private static Varies OwnDependence(Op op, int index, int part) => op switch
    {
        Op.Time or Op.StepSize or Op.Selector or Op.StepDigit => Varies.Time,
        Op.Coordinate or Op.BoxFactor => (Varies)(1 << index),
        Op.Wavenumber => (Varies)(1 << index) | Varies.Wavenumber,
        Op.Gradient => Varies.Vector,
        Op.MemberNumber => Varies.MemberNumber,
        Op.Array => Varies.Array,
        Op.Part => Varies.Part,
        Op.Property => (Whose)part == Whose.Own ? Varies.Grain : Varies.Pair,
        Op.Misorientation => Varies.Pair,
        Op.PairMean => Varies.Field | Varies.Data,
        Op.PairSum or Op.Partners => Varies.Field | Varies.Data | Varies.Grain,

        // The host's scalars and profiles cannot carry a word.
        Op.Noise or Op.Word or Op.ToWord or Op.Lifting => Varies.Data,
        Op.Field => Varies.Field,
        Op.Supplied => Varies.Supplied,
        Op.Fourier => Varies.Fourier,
        Op.Member or Op.Value or Op.Multiplier or Op.Profile or Op.Scalar or Op.GrainValue or Op.Sum => Varies.Data,
        _ => Varies.Never,
    };
}
