package io.polyspline.network;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import io.polyspline.BadInputException;
import java.io.CharConversionException;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Networks as JSON: an object with {@code format}, {@code axes}, {@code degree}, {@code cells}, {@code knots}, {@code
 * gates} and {@code experts}, laid out as {@link Network#of} takes them. A network in the local basis has {@code spline}, with {@code
 * t} and {@code c}, in place of the last four. Every number survives bit for bit. With
 * dates or times among the axes there is also {@code axis_units}, the text of each {@link AxisUnit}.
 *
 * <p>Reading skips keys that it does not know. Without {@code axes}, they are named as in {@link #defaultAxes}.
 */
public final class NetworkJson {
    /** Only a network in the local basis is written in this format. Any other keeps format 1, which every release reads. */
    private static final int FORMAT = 2;

    private static final JsonFactory FACTORY = new JsonFactory().enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION);

    private interface Element<V> {
        V read(JsonParser in) throws IOException;
    }

    private NetworkJson() {}

    /** Writes a network to a file, replacing what is there. */
    public static void save(Network network, Path file) throws IOException {
        Files.writeString(file, format(network, Map.of()));
    }

    /**
     * Reads a network that {@link #save} or {@code polyspline export} wrote, in UTF-8, UTF-16 or UTF-32.
     *
     * @throws BadInputException if the file holds no valid network, or one in a newer format
     */
    public static Network load(Path file) throws IOException {
        return read(Files.readAllBytes(file), file.toString());
    }

    /** As {@link #load}, from text. */
    public static Network parse(String json) {
        return read(json.getBytes(StandardCharsets.UTF_8), "the text");
    }

    /**
     * The network as JSON text.
     *
     * @param provenance notes on where it comes from, written under that key unless there are none
     */
    public static String format(Network network, Map<String, String> provenance) {
        StringWriter text = new StringWriter();
        try (JsonGenerator out = FACTORY.createGenerator(text).setPrettyPrinter(new DefaultPrettyPrinter())) {
            out.writeStartObject();
            out.writeNumberField("format", network.spline().isPresent() ? FORMAT : 1);
            if (!provenance.isEmpty()) {
                out.writeObjectFieldStart("provenance");
                for (Map.Entry<String, String> note : new TreeMap<>(provenance).entrySet()) {
                    out.writeStringField(note.getKey(), note.getValue());
                }
                out.writeEndObject();
            }
            out.writeArrayFieldStart("axes");
            for (String name : network.domain().names()) {
                out.writeString(name);
            }
            out.writeEndArray();
            if (network.domain().hasTimes()) {
                out.writeArrayFieldStart("axis_units");
                for (AxisUnit unit : network.domain().units()) {
                    out.writeString(unit.toString());
                }
                out.writeEndArray();
            }
            out.writeNumberField("degree", network.degree());
            if (network.spline().isPresent()) {
                out.writeObjectFieldStart("spline");
                write(out, "t", network.spline().get().knots());
                write(out, "c", network.spline().get().coefficients());
                out.writeEndObject();
            } else {
                out.writeNumberField("cells", network.cells());
                write(out, "knots", network.knots());
                write(out, "gates", network.gates());
                write(out, "experts", network.experts());
            }
            out.writeEndObject();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text + "\n";
    }

    /** The names of axes that were stored without: x, y and z, or x1, x2 and so on for more than three. */
    public static List<String> defaultAxes(int dimension) {
        List<String> names = new ArrayList<>();
        for (int axis = 0; axis < dimension; axis++) {
            names.add(dimension <= 3 ? "xyz".substring(axis, axis + 1) : "x" + (axis + 1));
        }
        return List.copyOf(names);
    }

    private static void write(JsonGenerator out, String key, double[][] lists) throws IOException {
        out.writeArrayFieldStart(key);
        for (double[] values : lists) {
            out.writeArray(values, 0, values.length);
        }
        out.writeEndArray();
    }

    private static void write(JsonGenerator out, String key, double[] values) throws IOException {
        out.writeFieldName(key);
        out.writeArray(values, 0, values.length);
    }

    private static Network read(byte[] json, String source) {
        try (JsonParser in = FACTORY.createParser(json)) {
            Network network = network(in);
            expect(in, in.nextToken() == null, "nothing after the network");
            return network;
        } catch (JsonProcessingException e) {
            JsonLocation at = e.getLocation();
            String line = at == null ? "" : ", line " + at.getLineNr();
            throw new BadInputException(source + line + ": " + e.getOriginalMessage(), e);
        } catch (BadInputException | CharConversionException e) {
            throw new BadInputException(source + ": " + e.getMessage(), e);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Network network(JsonParser in) throws IOException {
        expect(in, in.nextToken() == JsonToken.START_OBJECT, "a JSON object");
        List<String> axes = null;
        List<AxisUnit> units = null;
        Integer degree = null;
        Integer cells = null;
        double[][] knots = null;
        double[] gates = null;
        double[] experts = null;
        Spline spline = null;
        for (String key = in.nextFieldName(); key != null; key = in.nextFieldName()) {
            in.nextToken();
            switch (key) {
                case "format" -> requireKnown(integer(in));
                case "axes" -> axes = list(in, NetworkJson::text);
                case "axis_units" -> units = list(in, unit -> AxisUnit.parse(text(unit)));
                case "degree" -> degree = integer(in);
                case "cells" -> cells = integer(in);
                case "knots" -> knots = list(in, NetworkJson::reals).toArray(double[][]::new);
                case "gates" -> gates = reals(in);
                case "experts" -> experts = reals(in);
                case "spline" -> spline = spline(in);
                default -> in.skipChildren();
            }
        }
        double[][] givenKnots = spline != null ? spline.knots() : given(knots, "knots");
        List<String> names = axes == null ? defaultAxes(givenKnots.length) : axes;
        Network network = spline != null
                ? Network.local(names, spline)
                : Network.of(
                        names,
                        given(degree, "degree"),
                        given(cells, "cells"),
                        givenKnots,
                        given(gates, "gates"),
                        given(experts, "experts"));
        return units == null ? network : network.withUnits(units);
    }

    private static Spline spline(JsonParser in) throws IOException {
        expect(in, in.hasToken(JsonToken.START_OBJECT), "an object with t and c");
        double[][] knots = null;
        double[] coefficients = null;
        for (String key = in.nextFieldName(); key != null; key = in.nextFieldName()) {
            in.nextToken();
            switch (key) {
                case "t" -> knots = list(in, NetworkJson::reals).toArray(double[][]::new);
                case "c" -> coefficients = reals(in);
                default -> in.skipChildren();
            }
        }
        return Spline.of(given(knots, "t in its spline"), given(coefficients, "c in its spline"));
    }

    private static void requireKnown(int format) {
        if (format > FORMAT) {
            throw new BadInputException("the network has format version " + format
                    + ", and this polyspline reads up to " + FORMAT + ". Upgrade polyspline.");
        }
    }

    private static <V> V given(@Nullable V value, String key) {
        if (value == null) {
            throw new BadInputException("a network needs " + key);
        }
        return value;
    }

    private static <V> List<V> list(JsonParser in, Element<V> element) throws IOException {
        expect(in, in.hasToken(JsonToken.START_ARRAY), "a list");
        List<V> values = new ArrayList<>();
        while (in.nextToken() != JsonToken.END_ARRAY) {
            values.add(element.read(in));
        }
        return values;
    }

    private static double[] reals(JsonParser in) throws IOException {
        return list(in, NetworkJson::real).stream()
                .mapToDouble(Double::doubleValue)
                .toArray();
    }

    private static double real(JsonParser in) throws IOException {
        expect(in, in.currentToken().isNumeric(), "a number");
        return in.getDoubleValue();
    }

    private static int integer(JsonParser in) throws IOException {
        double value = real(in);
        expect(in, value == (int) value, "a whole number");
        return (int) value;
    }

    private static String text(JsonParser in) throws IOException {
        expect(in, in.hasToken(JsonToken.VALUE_STRING), "text");
        return in.getText();
    }

    private static void expect(JsonParser in, boolean found, String what) throws JsonParseException {
        if (!found) {
            throw new JsonParseException(in, "expected " + what);
        }
    }
}
