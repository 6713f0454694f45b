using Eifg.Problems;

namespace Eifg.Planning;

/// <summary>
/// What a guard found to be NaN or infinite. Each kind can cause those after it, so if several are found at once, the
/// first in this list is reported.
/// </summary>
internal enum FaultKind
{
    InitialState,
    NonlinearTerm,
    Noise,
    Solution,
}

/// <summary>
/// Packs a kind of fault and the index of its field into one error code, which is all that a backend sees.
/// </summary>
internal static class ErrorCode
{
    public static int Of(FaultKind kind, int field) => (int)kind * Limits.Fields + field;

    public static (FaultKind Kind, int Field) Unpack(int code) =>
        ((FaultKind)(code / Limits.Fields), code % Limits.Fields);
}
