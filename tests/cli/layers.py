"""Makes small maps, and reads maps and graphs back, through GDAL."""

import csv
import json

from osgeo import gdal, ogr, osr

gdal.UseExceptions()
DRIVERS = {".shp": "ESRI Shapefile", ".gpkg": "GPKG", ".fgb": "FlatGeobuf", ".gml": "GML"}
DRIVERS |= {".geojson": "GeoJSON", ".tab": "MapInfo File", ".kml": "KML", ".gdb": "OpenFileGDB"}
TYPES = {str: ogr.OFTString, int: ogr.OFTInteger, float: ogr.OFTReal}
GIS_FORMATS = [".geojson", ".gpkg", ".shp", ".fgb"]
UTM = 32631


def ring(x0, y0, x1, y1):
    return f"({x0} {y0},{x1} {y0},{x1} {y1},{x0} {y1},{x0} {y0})"


def box(*corners):
    return f"POLYGON({ring(*corners)})"


def write_layer(path, shapes, crs=UTM, options=(), **columns):
    """Areas are called a, b, c and so on unless `name` is given."""
    columns.setdefault("name", [chr(ord("a") + i) for i in range(len(shapes))])
    dataset = ogr.GetDriverByName(DRIVERS[path.suffix]).CreateDataSource(str(path))
    reference = None
    if crs:
        reference = osr.SpatialReference()
        reference.ImportFromEPSG(crs)
        reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    kind = ogr.wkbMultiPolygon if path.suffix == ".gdb" else ogr.wkbUnknown
    layer = dataset.CreateLayer(path.stem, reference, kind, list(options))
    for name, values in columns.items():
        layer.CreateField(ogr.FieldDefn(name, TYPES[type(values[0])]))
    for row, shape in enumerate(shapes):
        feature = ogr.Feature(layer.GetLayerDefn())
        for index, values in enumerate(columns.values()):
            if values[row] is not None:
                feature.SetField(index, values[row])
        if shape:
            feature.SetGeometry(ogr.CreateGeometryFromWkt(shape))
        layer.CreateFeature(feature)
    return path


def row_of_boxes(path, count=3, **options):
    return write_layer(path, [box(i, 0, i + 1, 1) for i in range(count)], **options)


def read_layer(path, name=None):
    """Each feature's attributes, with its geometry under 'shape'."""
    dataset = ogr.Open(str(path))
    layer = dataset.GetLayerByName(name) if name else dataset.GetLayer(0)
    return [f.items() | {"shape": f.geometry() and f.geometry().Clone()} for f in layer]


def crs_of(path):
    dataset = ogr.Open(str(path))
    reference = dataset.GetLayer(0).GetSpatialRef()
    return reference and reference.Clone()


def read_edges(path):
    with open(path, newline="", encoding="utf-8") as file:
        return {frozenset((row["from"], row["to"])) for row in csv.DictReader(file)}


def pairs(*links):
    return {frozenset(link) for link in links}


def graph_of(gsom, folder, *arguments):
    """Runs `gsom graph`, and returns its edges and its report."""
    gsom("graph", *arguments, "-o", "edges.csv", "--report", "graph.json")
    report = json.loads((folder / "graph.json").read_text(encoding="utf-8"))
    report["said"] = "\n".join(report["notices"] + report["warnings"])
    return read_edges(folder / "edges.csv"), report
