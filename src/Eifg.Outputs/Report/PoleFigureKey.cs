using System.Numerics;
using Eifg.IO.Images;
using Eifg.IO.Text;
using Eifg.Outputs.Pictures;

namespace Eifg.Outputs.Report;

/// <summary>The key to an inverse pole figure's colours: the standard triangle in stereographic projection.</summary>
internal static class PoleFigureKey
{
    private const int Side = 120, Left = 30, Top = 22, Width = 340, Footer = 26, RimPoints = 16;

    public static Markup Draw(CrystalSymmetry symmetry)
    {
        // A direction at the angle χ from z is drawn tan(χ/2) from the red corner.
        double scale = Side / Math.Tan(InversePoleFigure.Rim(symmetry, 0) / 2);
        Vector2[] rim =
        [
            .. from point in Enumerable.Range(0, RimPoints + 1)
               let azimuth = InversePoleFigure.Wedge(symmetry) * point / RimPoints
               let radius = scale * Math.Tan(InversePoleFigure.Rim(symmetry, azimuth) / 2)
               select new Vector2((float)(radius * Math.Cos(azimuth)), (float)(radius * Math.Sin(azimuth))),
        ];
        int height = (int)Math.Ceiling(rim[^1].Y), floor = Top + height;
        string outline = string.Join(
            ' ', rim.Append(Vector2.Zero).Select(at => FormattableString.Invariant($"{at.X:0.#},{height - at.Y:0.#}")));
        string name = symmetry.ToString().ToLowerInvariant();
        string[] corners = symmetry == CrystalSymmetry.Cubic ? ["001", "101", "111"] : ["0001", "2-1-10", "10-10"];

        Markup svg = new Markup()
            .Line($"<svg class='key' role='img' aria-label='Colours of directions in a {name} crystal'" +
                $" viewBox='0 0 {Width} {floor + Footer}' width='{Width}'><g transform='translate({Left} {Top})'>")
            .Line($"<clipPath id='key-{name}'><polygon points='{outline}'/></clipPath>")
            .Line($"<image width='{Side}' height='{height}' clip-path='url(#key-{name})'" +
                $" href='data:image/png;base64,{Picture(symmetry, scale, height)}'/>")
            .Line($"<polygon points='{outline}' fill='none'/></g>")
            .Line($"<text x='{Left}' y='{floor + 17}' text-anchor='middle'>{corners[0]}</text>")
            .Line($"<text x='{Left + Side}' y='{floor + 17}' text-anchor='middle'>{corners[1]}</text>")
            .Line($"<text x='{Left + rim[^1].X:0.#}' y='{Top - 7}' text-anchor='middle'>{corners[2]}</text>");
        Swatch(svg, GrainColours.ByNumber(-1), "no grain", floor - 40);
        Swatch(svg, GrainColours.NoOrientation, "no orientation", floor - 16);
        return svg.Line($"</svg>");
    }

    private static byte[] Picture(CrystalSymmetry symmetry, double scale, int height)
    {
        var pixels = new Rgb[Side * height];
        for (int i = 0; i < pixels.Length; i++)
        {
            (double u, double v) = ((i % Side + 0.5) / scale, (height - i / Side - 0.5) / scale);
            pixels[i] = InversePoleFigure.Colour(symmetry, (2 * u, 2 * v, 1 - u * u - v * v));
        }
        using var file = new MemoryStream();
        Png.WriteColoured(file, Side, height, pixels, "Inverse pole figure");
        return file.ToArray();
    }

    private static void Swatch(Markup svg, Rgb colour, string meaning, int y) => svg
        .Line($"<rect x='{Left + Side + 44}' y='{y}' width='14' height='14' rx='2' fill='{colour.ToString()}'/>")
        .Line($"<text x='{Left + Side + 65}' y='{y + 7}' dy='0.35em'>{meaning}</text>");
}
