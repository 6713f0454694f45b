namespace Eifg.Formulas;

/// <summary>What a node of a formula does. Backends see only the kernel leaves and the primitives.</summary>
internal enum Op
{
    // Leaves of a problem's formulas.
    Time,
    StepSize,

    /// <summary>A number that the host picks for each run of a pass, such as a family's member.</summary>
    Selector,

    /// <summary>Along axis Index (0 is x): the position of a node, or the signed number of a mode.</summary>
    Coordinate,

    /// <summary>
    /// Field number Index. With values on its walls that do not change, this is its difference from their lifting.
    /// </summary>
    Field,

    /// <summary>Node values that the host supplies, from source number Index.</summary>
    Supplied,

    /// <summary>The problem's array number Index.</summary>
    Array,

    /// <summary>`index` in a formula that does not belong to a family yet, such as a definition.</summary>
    MemberNumber,

    /// <summary>
    /// A grain's property, whose <see cref="Whose"/> is Part. Index counts among its family's, or until it has a
    /// family, among those of all.
    /// </summary>
    Property,

    /// <summary>The angle in degrees between the crystals of a pair of grains.</summary>
    Misorientation,

    /// <summary>Standard normal numbers, new in each step: draw number Part of field number Index.</summary>
    Noise,

    /// <summary>Digit Index of the number of steps taken, in base <see cref="Threefry.WholeNumbers"/>.</summary>
    StepDigit,

    // The leaves of a Fourier multiplier's symbol.

    /// <summary>The wave number along axis Index.</summary>
    Wavenumber,

    /// <summary>
    /// Factor Part of a box's basis along axis Index, such as its wave number. It depends on the box.
    /// </summary>
    BoxFactor,

    /// <summary>0 in a formula for a stored mode's real part, and 1 in that for its imaginary part.</summary>
    Part,

    // Leaves of a kernel.
    Constant,

    /// <summary>The index, from 0, of the family member that the kernel is working on.</summary>
    Member,

    /// <summary>
    /// The value of array Index at this node or mode. Part is 0 for a node's value or a mode's real part, and 1 for a
    /// mode's imaginary part.
    /// </summary>
    Value,

    /// <summary>Column Part of multiplier table Index, at this mode.</summary>
    Multiplier,

    /// <summary>The pass's profile Index, at this place along its axis.</summary>
    Profile,

    /// <summary>Number Index of the box's grain; or in a kernel over partners, of the pair.</summary>
    GrainValue,

    /// <summary>The pass's scalar Index.</summary>
    Scalar,

    /// <summary>The word whose bits are those of Index.</summary>
    Word,

    // Primitives. A backend may fuse a product with the sum that uses it.
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Abs,
    Sqrt,
    Floor,

    /// <summary>
    /// With arguments (a, b, c, d), this is c if a &lt; b, and otherwise d. It is d if a or b is NaN.
    /// </summary>
    IfLess,

    /// <summary>
    /// The integer e in x = m 2^e with m in [√½, √2). The result is unspecified unless x is a positive normal number.
    /// </summary>
    Exponent,

    /// <summary>The m that goes with <see cref="Exponent"/>.</summary>
    Mantissa,

    /// <summary>2^n for an integer n. The result is unspecified unless 2^n is a normal number.</summary>
    PowerOfTwo,

    // Primitives on words, which are 32 bits with no sign. No other operation may take a word.

    /// <summary>The word for a whole number from 0 to below 2^23.</summary>
    ToWord,

    /// <summary>The number in a word's lowest 23 bits.</summary>
    FromWord,

    /// <summary>The sum modulo 2^32.</summary>
    AddWords,
    XorWords,

    /// <summary>Rotates to the left. The second argument, the count of bits, is a <see cref="Word"/> leaf.</summary>
    RotateWord,

    // Functions, which Elementary expands into primitives.
    Power,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Sinh,
    Cosh,
    Tanh,
    Atan,
    Sech,
    Erf,

    // Operators that need more than the value at one node and member. The planner turns them into passes and kernels.

    /// <summary>A <see cref="FourierMultiplier"/>, such as a derivative, applied to the argument.</summary>
    Fourier,

    /// <summary>The sum over the members of its argument's family.</summary>
    Sum,

    /// <summary>
    /// For each member in boxes, the sum of its argument over the other members; if Index is 1, over the earlier ones.
    /// In the argument the family's field is the other member's, and the pair is (this member, the other).
    /// </summary>
    Partners,

    /// <summary>pair_mean(f, alone), which lasts only until its family is known.</summary>
    PairMean,

    /// <summary>pair_sum(f), likewise.</summary>
    PairSum,

    /// <summary>A vector, which lasts only until the parser has found the div or dot around it.</summary>
    Gradient,

    /// <summary>
    /// Its argument, a formula in space and time, as a part of a field with fixed walls. It has values of its own on
    /// the walls of the axes in Index, is a sine series along those in Part, and is a cosine series along the others.
    /// It lasts only until its derivatives have been taken.
    /// </summary>
    Lifting,
}

/// <summary>The grain that an <see cref="Op.Property"/> belongs to.</summary>
internal enum Whose
{
    Own,
    First,
    Second,
}
