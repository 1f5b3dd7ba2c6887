using Kindling.Interop;
using Kindling.Models;

namespace Kindling;

/// <summary>Turns the native library's failures into this library's exceptions.</summary>
internal static class Status
{
    public static void ThrowIfFailed(this KindlingStatus status, FeatureSchema? features = null)
    {
        if (status != KindlingStatus.Ok)
        {
            throw NativeError.Last(status).ToException(features);
        }
    }

    public static Exception ToException(this NativeError error, FeatureSchema? features) => error.Status switch
    {
        KindlingStatus.InvalidData => new DataValidationException(
            error.Message,
            error.Row < 0 ? null : error.Row,
            error.Column < 0 ? null : features?.NameOf((int)error.Column)),
        KindlingStatus.InvalidModel => new ModelFormatException(error.Message),
        KindlingStatus.Device => new DeviceException(error.Message),
        _ => error.ToException(),
    };
}
