package io.polyspline.store;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.polyspline.BadInputException;
import io.polyspline.files.Location;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A value in one of the store's JSON files. Jackson's data binding is not used, since it takes long to start. */
record Json(Object value) {
    private static final JsonFactory FACTORY = new JsonFactory();

    /** Encodes maps, lists, text and numbers under the format version. An entry whose value is null is left out. */
    static byte[] encode(Map<String, ?> fields) throws IOException {
        Map<String, Object> document = new LinkedHashMap<>();
        document.put(Format.JSON_KEY, Format.VERSION);
        document.putAll(fields);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JsonGenerator out = FACTORY.createGenerator(bytes).useDefaultPrettyPrinter()) {
            write(out, document);
            out.writeRaw('\n');
        }
        return bytes.toByteArray();
    }

    private static void write(JsonGenerator out, Object value) throws IOException {
        if (value instanceof Map<?, ?> map) {
            out.writeStartObject();
            for (Map.Entry<?, ?> entry : map.entrySet()) {
                if (entry.getValue() != null) {
                    out.writeFieldName(entry.getKey().toString());
                    write(out, entry.getValue());
                }
            }
            out.writeEndObject();
        } else if (value instanceof List<?> list) {
            out.writeStartArray();
            for (Object element : list) {
                write(out, element);
            }
            out.writeEndArray();
        } else {
            out.writeObject(value);
        }
    }

    /** Reads a file, checks its format version, and decodes it. */
    static <R> R read(Location file, Function<Json, R> decoder) {
        try (InputStream stream = file.open();
                JsonParser in = FACTORY.createParser(stream)) {
            Json document = new Json(parse(in, in.nextToken()));
            Format.requireKnown(file, document.get(Format.JSON_KEY).value.toString());
            return decoder.apply(document);
        } catch (JsonProcessingException e) {
            throw new BadInputException(file + " is damaged: " + e.getOriginalMessage(), e);
        } catch (IllegalStateException e) {
            throw new BadInputException(file + " is damaged: " + e.getMessage(), e);
        } catch (IOException e) {
            throw StoreException.reading(file, e);
        }
    }

    private static Object parse(JsonParser in, @Nullable JsonToken token) throws IOException {
        if (token == JsonToken.START_OBJECT) {
            Map<String, Object> map = new LinkedHashMap<>();
            for (String key = in.nextFieldName(); key != null; key = in.nextFieldName()) {
                map.put(key, parse(in, in.nextToken()));
            }
            return map;
        }
        if (token == JsonToken.START_ARRAY) {
            List<Object> list = new ArrayList<>();
            for (JsonToken next = in.nextToken(); next != JsonToken.END_ARRAY; next = in.nextToken()) {
                list.add(parse(in, next));
            }
            return list;
        }
        if (token == null) {
            throw new JsonParseException(in, "it ends too soon");
        }
        return token.isNumeric() ? in.getNumberValue() : in.getText();
    }

    Optional<Json> find(String key) {
        return Optional.<Object>ofNullable(as(Map.class).get(key)).map(Json::new);
    }

    Json get(String key) {
        return find(key).orElseThrow(() -> new IllegalStateException("it has no " + key));
    }

    String text() {
        return as(String.class);
    }

    Number number() {
        return as(Number.class);
    }

    double[] reals() {
        return list(Json::number).stream().mapToDouble(Number::doubleValue).toArray();
    }

    <V> List<V> list(Function<Json, V> element) {
        List<?> list = as(List.class);
        return list.stream().map(Json::new).map(element).toList();
    }

    <V> Map<String, V> map(Function<Json, V> element) {
        Map<?, ?> map = as(Map.class);
        Map<String, V> decoded = new LinkedHashMap<>();
        map.forEach((key, entry) -> decoded.put(key.toString(), element.apply(new Json(entry))));
        return decoded;
    }

    private <V> V as(Class<V> type) {
        if (!type.isInstance(value)) {
            throw new IllegalStateException(value + " is no " + type.getSimpleName());
        }
        return type.cast(value);
    }
}
