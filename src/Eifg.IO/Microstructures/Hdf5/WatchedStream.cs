using System.Runtime.CompilerServices;

namespace Eifg.IO.Microstructures.Hdf5;

/// <summary>
/// A file for a library that follows its pointers blindly. Where they form a cycle, a read throws before the stack
/// overflows, or once the file has been read many times over, and so do all later reads.
/// </summary>
internal sealed class WatchedStream(Stream file) : Stream
{
    private long allowance = 64 * file.Length + (1 << 22);

    public bool IsInCycle => allowance < 0;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => file.Length;

    public override long Position
    {
        get => file.Position;
        set => file.Position = value;
    }

    public override int Read(Span<byte> buffer)
    {
        int count = file.Read(buffer);
        allowance = RuntimeHelpers.TryEnsureSufficientExecutionStack() ? allowance - count : -1;
        return IsInCycle ? throw new InvalidOperationException("The file is read without end.") : count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) => file.Seek(offset, origin);

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
