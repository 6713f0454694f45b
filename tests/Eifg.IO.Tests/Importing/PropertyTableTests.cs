using System.Text;
using Eifg.IO.Cases;
using Eifg.Testing;

namespace Eifg.IO.Tests.Importing;

/// <summary>Tables of grains as spreadsheets save them.</summary>
public sealed class PropertyTableTests
{
    [TestCase("number,É\n7,0.5\n-2,1250\n", "utf-8")]
    [TestCase("\uFEFFNumber\tÉ\r\n7\t0,5\r\n-2\t1,25E+03\r\n", "utf-16")]
    [TestCase("number;Matériau;É\r7;Ni;0,5\r-2;\"a;\"\"b\nc\";1250", "iso-8859-1")]
    [TestCase("sep=|\nnumber|É\n7|.5\n−2|1250.\n", "utf-8")]
    [TestCase("Grains, number, energy;;\n;;\n;number;É;\n;7;0,5;\n;;;\n;-2;1250;\n\n", "utf-8")]
    [TestCase("\"number\" , \"É\"\n 7 , \"0,5\"\n\"-2\", 1250 \n", "utf-8")]
    [TestCase("# number,É\n7,0.5\n# moved\n-2,1250\n", "utf-8")]
    [TestCase(",number,empty,É,neighbour_numbers\n0,7,,0.5,3\n1,-2,,1250,4 5\n", "utf-8")]
    public void EachSpellingGivesTheSameTable(string text, string encoding)
    {
        PropertyTable table = Read(text, encoding);

        Assert.That(table.Columns.Keys, Is.EqualTo(["number", "É"]));
        Assert.That(table.Columns.Values.SelectMany(column => column), Is.EqualTo([7, -2, 0.5, 1250]));
    }

    [TestCase("PHI1,PHI,Phi2", "phi1,Phi,phi2")]
    [TestCase("phi1,phi,phi2", "phi1,Phi,phi2")]
    [TestCase("a,phi,b", "a,phi,b")]
    [TestCase("phi,Phi,Number", "phi,Phi,Number")]
    public void AnglesAreKnownInAnotherCaseIfThereIsNoDoubt(string typed, string names) =>
        Assert.That(Read($"number,{typed}\n1,2,3,4").Columns.Keys.Skip(1), Is.EqualTo(names.Split(',')));

    [Test]
    public void AnEmptyCellIsNaNAndAllComesBackFromOurOwnFile()
    {
        PropertyTable table = Read("number,a,b\n1,,nan\n2,0.30000000000000004\n3,NaN,");

        Assert.That(table.Columns["a"], Is.EqualTo([double.NaN, 0.1 + 0.2, double.NaN]));
        Assert.That(Read(table.ToCsv()).Columns, Is.EqualTo(table.Columns));
        Assert.That(table.Columns["b"], Is.All.NaN);
    }

    [TestCase("t\nnumber,name,E\n1,\"a\nb\",2\n\n2,c,3 J", "'3 J' on line 6, in column 3 (E)")]
    [TestCase("number,E\n1,2\n2,inf", "'inf' on line 3")]
    [TestCase("number,phi1,Phi,phi2\n1,10°,20°,30°", "'10°' on line 2")]
    [TestCase("number,E\n1,0,5", "line 2, in column 3, which has no name")]
    [TestCase("number,E\n1,\"1,250\"", "either decimals or thousands")]
    [TestCase("number;E\n1;1.250", "either decimals or thousands")]
    [TestCase("number;E\n1;1.250\n2;0,5", "'1.250' on line 2, in column 2 (E), but '0,5' on line 3")]
    [TestCase("number;E\n1;1.250,5", "'1.250,5' on line 2")]
    [TestCase("number,E,E\n1,2,3", "two columns 'E'")]
    [TestCase("number,E\n1,2\n1,3", "grain 1 on line 2 and again on line 3")]
    [TestCase("number,E\n1,2\n,3", "no whole 'number' on line 3")]
    [TestCase("id,E\n1,2", "no column 'number'")]
    [TestCase("number,E", "no row below")]
    [TestCase("PK\u0003\u0004\0\0a", "Save the sheet as CSV")]
    public void WhatIsWrongOrDoubtfulIsRefusedWithItsPlace(string text, string words) =>
        Assert.That(Assert.Throws<InputException>(() => Read(text))!.Message, Does.Contain("t.csv").And.Contain(words));

    private static PropertyTable Read(string text, string encoding = "utf-8")
    {
        using var scratch = new ScratchFolder();
        File.WriteAllBytes(scratch.PathOf("t.csv"), Encoding.GetEncoding(encoding).GetBytes(text));
        return PropertyTable.Read(scratch.PathOf("t.csv"));
    }
}
