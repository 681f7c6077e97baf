package io.polyspline.sweep;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.polyspline.formula.Formula;
import io.polyspline.network.Domain;
import io.polyspline.train.Setting;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** The JSON Schema (draft 7) of sweep files, made from the same declarations as their reader. */
public final class SweepSchema {
    private static final Map<String, Object> NAME = object("type", List.of("string", "number", "boolean"));
    private static final Map<String, Object> FORMULA =
            object("type", List.of("string", "number"), "maxLength", Formula.MAX_LENGTH);

    private SweepSchema() {}

    /** The schema as JSON text. It checks shapes and ranges; formulas and sizes are checked by {@code plan}. */
    public static String json() {
        Map<String, Object> schema =
                object("$schema", "http://json-schema.org/draft-07/schema#", "title", "polyspline sweep file");
        schema.putAll(closed(List.of("$schema", "name", "problems", "grids"), SweepSchema::topKey, List.of("grids")));
        schema.put("definitions", object("grid", grid()));
        StringWriter text = new StringWriter();
        try (JsonGenerator json = new JsonFactory().createGenerator(text).useDefaultPrettyPrinter()) {
            write(schema, json);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }

    private static Map<String, Object> topKey(String key) {
        List<?> kinds = Stream.of(ProblemKind.values())
                .map(kind -> closed(kind.keys(), SweepSchema::problemKey, kind.requiredKeys()))
                .toList();
        return switch (key) {
            case "name" -> described("The sweep's name; results go to results/<name> by default", NAME);
            case "problems" ->
                described(
                        "Functions, data sets and PDEs by name, beside the built-in ones",
                        object("type", List.of("object", "null"), "additionalProperties", object("anyOf", kinds)));
            case "grids" ->
                described("The sweep is the union of these", oneOrMore(object("$ref", "#/definitions/grid")));
            default -> object("type", "string");
        };
    }

    private static Map<String, Object> grid() {
        Map<String, Map<String, Object>> keys = new LinkedHashMap<>();
        Setting.ALL.forEach(setting -> keys.put(setting.name(), setting(setting)));
        keys.put(GridReader.WHERE, described("Keeps only the trials for which this condition holds", FORMULA));
        for (SearchKey key : SearchKey.values()) {
            keys.put(
                    key.key(),
                    described(
                            key.help,
                            key.isWhole()
                                    ? object("type", "integer", "minimum", key.min, "maximum", key.max)
                                    : object("type", "number", "exclusiveMinimum", key.min)));
        }
        List<String> required = Setting.ALL.stream()
                .filter(setting -> setting.defaultValue().isEmpty())
                .map(Setting::name)
                .toList();
        return closed(GridReader.KEYS, key -> keys.getOrDefault(key, Map.of()), required);
    }

    private static Map<String, Object> setting(Setting<?> setting) {
        Map<String, Object> values = setting.range()
                .map(range -> numbers(setting, range))
                .orElseGet(() -> oneOrMore(setting.choices().isEmpty() ? NAME : object("enum", setting.choices())));
        Map<String, Object> schema = described(setting.help(), values);
        setting.defaultValue().ifPresent(value -> schema.put("default", value));
        return schema;
    }

    private static Map<String, Object> numbers(Setting<?> setting, Setting.Range range) {
        boolean isReal = setting.type() == Double.class;
        Map<String, Object> number = object("type", isReal ? "number" : "integer");
        number.put(range.excludesMin() ? "exclusiveMinimum" : "minimum", range.min());
        number.put("maximum", range.max());
        Map<String, Object> wholeRange = object("type", "string", "pattern", "^" + Axis.Values.RANGE + "$");
        List<Object> forms = new ArrayList<>(List.of(oneOrMore(object("anyOf", List.of(number, wholeRange)))));
        if (isReal) {
            Axis.Interval.KINDS.forEach(kind -> forms.add(closed(List.of(kind), key -> pair(number), List.of(kind))));
        }
        return object("anyOf", forms);
    }

    private static Map<String, Object> problemKey(String key) {
        return switch (key) {
            case "function" -> described("The formula to fit", FORMULA);
            case "domain" -> described("Each variable with its range", perVariable(pair(FORMULA)));
            case "breaks" ->
                described(
                        "Where the problem is not smooth; for quadrature and baselines",
                        perVariable(object("anyOf", List.of(FORMULA, object("type", "array", "items", FORMULA)))));
            case "data" ->
                described("A CSV or Parquet file, relative to this file, or a URI", object("type", "string"));
            case "inputs" -> described("The input columns", oneOrMore(NAME));
            case "output" -> described("The output column", NAME);
            case "validation" ->
                described(
                        "The share of rows held out, 0 for none, or a second file",
                        object(
                                "type",
                                List.of("number", "string"),
                                "minimum",
                                0,
                                "exclusiveMaximum",
                                1,
                                "default",
                                DataProblemReader.DEFAULT_VALIDATION));
            case "decimal" -> described("The files' decimal mark", object("enum", List.of("point", "comma")));
            case "diffusion", "reaction", "source" ->
                described("In -div(diffusion grad u) + reaction u = source", FORMULA);
            case "exact" -> described("The solution; a missing source and boundary follow from it", FORMULA);
            case "boundary" -> described("The first entry whose 'where' holds applies", oneOrMore(boundaryEntry()));
            default -> throw new IllegalStateException("the key " + key + " has no schema");
        };
    }

    private static Map<String, Object> boundaryEntry() {
        return object(
                "anyOf",
                Stream.of("dirichlet", "neumann")
                        .map(kind -> closed(List.of(kind, "where"), key -> FORMULA, List.of(kind)))
                        .toList());
    }

    private static Map<String, Object> closed(
            List<String> keys, Function<String, Map<String, Object>> schemaOf, List<String> required) {
        Map<String, Object> properties = new LinkedHashMap<>();
        keys.forEach(key -> properties.put(key, schemaOf.apply(key)));
        return object("type", "object", "properties", properties, "required", required, "additionalProperties", false);
    }

    private static Map<String, Object> perVariable(Map<String, Object> value) {
        return object("type", "object", "maxProperties", Domain.MAX_DIMENSION, "additionalProperties", value);
    }

    private static Map<String, Object> pair(Map<String, Object> item) {
        return object("type", "array", "items", item, "minItems", 2, "maxItems", 2);
    }

    private static Map<String, Object> oneOrMore(Map<String, Object> item) {
        return object("anyOf", List.of(item, object("type", "array", "items", item, "minItems", 1)));
    }

    private static Map<String, Object> described(String description, Map<String, Object> schema) {
        Map<String, Object> described = object("description", description);
        described.putAll(schema);
        return described;
    }

    private static Map<String, Object> object(Object... keysAndValues) {
        Map<String, Object> object = new LinkedHashMap<>();
        for (int i = 0; i < keysAndValues.length; i += 2) {
            object.put((String) keysAndValues[i], keysAndValues[i + 1]);
        }
        return object;
    }

    private static void write(Object value, JsonGenerator json) throws IOException {
        if (value instanceof Map<?, ?> object) {
            json.writeStartObject();
            for (Map.Entry<?, ?> field : object.entrySet()) {
                json.writeFieldName(field.getKey().toString());
                write(field.getValue(), json);
            }
            json.writeEndObject();
        } else if (value instanceof List<?> array) {
            json.writeStartArray();
            for (Object item : array) {
                write(item, json);
            }
            json.writeEndArray();
        } else if (value instanceof Double real && real == Math.rint(real)) {
            json.writeNumber(real.longValue());
        } else {
            json.writeObject(value);
        }
    }
}
