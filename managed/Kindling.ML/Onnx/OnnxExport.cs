using Google.Protobuf;
using Kindling.ML.Onnx;
using Kindling.Models;

namespace Kindling.ML;

/// <summary>Exports models to ONNX, for runtimes that do not have Kindling.</summary>
/// <remarks>
/// The graph takes <c>features</c>, a table of floats as a span holds them, and <c>base_margin</c> if the model was
/// trained on those. It gives <c>value</c> and <c>margin</c>, which are those of <see cref="PredictionKind"/>.
/// </remarks>
public static class OnnxExport
{
    /// <summary>Writes an ONNX file. An existing file is replaced whole or not at all.</summary>
    /// <exception cref="NotSupportedException">The model is too large or too deep, or has no features.</exception>
    public static void SaveOnnx(this Booster booster, string path)
    {
        ArgumentNullException.ThrowIfNull(booster);
        ArgumentException.ThrowIfNullOrEmpty(path);
        Destination.Write(path, Content.Onnx, OnnxModel.Describe(booster).WriteTo);
    }

    /// <summary>Writes an ONNX model to a stream, which stays open.</summary>
    /// <exception cref="NotSupportedException">The model is too large or too deep, or has no features.</exception>
    public static void SaveOnnx(this Booster booster, Stream stream)
    {
        ArgumentNullException.ThrowIfNull(booster);
        ArgumentNullException.ThrowIfNull(stream);
        OnnxModel.Describe(booster).WriteTo(stream);
    }
}
