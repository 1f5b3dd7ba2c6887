using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using System.Text;
using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Memory;
using Microsoft.Win32.SafeHandles;

namespace Kindling.Spark.Executor;

/// <summary>The pipes to the Python function that Spark runs.</summary>
internal sealed partial class Relay
{
    private const int StandardInput = 0;
    private const int StandardOutput = 1;
    private const int StandardError = 2;
    private const int BufferSize = 1 << 16;
    private const string Cancelled = "Spark has cancelled the task.";

    private readonly Stream _input = new BufferedStream(Console.OpenStandardInput(), BufferSize);

    private Relay(Stream output) => Output = output;

    public Stream Output { get; }

    public static Relay Open()
    {
        // NCCL logs to descriptor 1, which would corrupt the answers.
        int output = Duplicate(StandardOutput);
        if (output < 0 || Duplicate(StandardError, StandardOutput) < 0)
        {
            throw new IOException($"The worker cannot take over its output: {Marshal.GetLastPInvokeErrorMessage()}");
        }

        new Thread(Watch) { IsBackground = true }.Start();
        return new Relay(new FileStream(new SafeFileHandle(output, ownsHandle: true), FileAccess.Write, BufferSize));
    }

    /// <summary>Ends the process with a cause. The lock, which every writer takes, keeps that the last line.</summary>
    [DoesNotReturn]
    public static void Fail(string cause)
    {
        lock (Console.Error)
        {
            Console.Error.WriteLine(cause);
            ExitAtOnce(1);
        }
    }

    public string ReadLine()
    {
        List<byte> line = [];
        for (int next; (next = _input.ReadByte()) != '\n';)
        {
            line.Add(next >= 0 ? (byte)next : throw new EndOfStreamException(Cancelled));
        }

        return Encoding.UTF8.GetString([.. line]);
    }

    public void WriteLine(string line)
    {
        Output.Write(Encoding.UTF8.GetBytes(line + "\n"));
        Output.Flush();
    }

    public IEnumerable<RecordBatch> ReadBatches()
    {
        using var reader = new ArrowStreamReader(_input, new ManagedAllocator(), leaveOpen: true);
        while (reader.ReadNextRecordBatch() is { } batch)
        {
            yield return batch;
        }

        // Arrow takes a closed pipe for an end marker, and part of the rows must not pass for all.
        if (InputCloses(0))
        {
            throw new EndOfStreamException(Cancelled);
        }
    }

    private static void Watch()
    {
        while (!InputCloses(Timeout.Infinite))
        {
        }

        Fail(Cancelled);
    }

    // Asking for no events leaves only the hang-up, which shows even while rows wait unread in the pipe.
    private static bool InputCloses(int milliseconds)
    {
        var request = new PollRequest { Descriptor = StandardInput };
        return Poll(ref request, 1, milliseconds) > 0;
    }

    [LibraryImport("libc", EntryPoint = "dup", SetLastError = true)]
    private static partial int Duplicate(int descriptor);

    [LibraryImport("libc", EntryPoint = "dup2", SetLastError = true)]
    private static partial int Duplicate(int descriptor, int copy);

    [LibraryImport("libc", EntryPoint = "poll")]
    private static partial int Poll(ref PollRequest request, nuint count, int milliseconds);

    // It runs no exit handlers, which could wait for a GPU or free what other threads still use.
    [DoesNotReturn]
    [LibraryImport("libc", EntryPoint = "_exit")]
    private static partial void ExitAtOnce(int code);

    private record struct PollRequest(int Descriptor, short Events, short Happened);

    /// <summary>A batch in managed memory lasts as long as any part of it is in use.</summary>
    private sealed class ManagedAllocator : MemoryAllocator
    {
        protected override IMemoryOwner<byte> AllocateInternal(int length, out int bytesAllocated) =>
            new Owner(new byte[bytesAllocated = length]);

        private sealed record Owner(Memory<byte> Memory) : IMemoryOwner<byte>
        {
            public void Dispose()
            {
            }
        }
    }
}
