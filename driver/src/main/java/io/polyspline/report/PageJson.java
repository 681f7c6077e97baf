package io.polyspline.report;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.polyspline.train.Setting;
import io.polyspline.train.Settings;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The page's data as JSON that is safe inside a script element. A record is an object of its components. Jackson's data
 * binding is not used, since its version is the cluster's and it takes long to start.
 */
record PageJson(String text) {
    private static final JsonFactory FACTORY = new JsonFactory();
    private static final int LONGEST_TEXT = 2000;

    private static final ClassValue<Map<String, Method>> COMPONENTS = new ClassValue<>() {
        @Override
        protected Map<String, Method> computeValue(Class<?> type) {
            Map<String, Method> accessors = new LinkedHashMap<>();
            for (RecordComponent component : type.getRecordComponents()) {
                accessors.put(component.getName(), component.getAccessor());
            }
            return accessors;
        }
    };

    static PageJson of(Object value) {
        StringWriter text = new StringWriter();
        try (JsonGenerator out = FACTORY.createGenerator(text)) {
            out.setHighestNonEscapedChar(Byte.MAX_VALUE);
            write(out, value);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
        // JSON has this character only inside strings. Without it, no text can end the element or open a comment.
        return new PageJson(text.toString().replace("<", "\\u003c"));
    }

    private static void write(JsonGenerator out, @Nullable Object value)
            throws IOException, ReflectiveOperationException {
        if (value instanceof PageJson encoded) {
            out.writeRawValue(encoded.text());
        } else if (value instanceof Rounded numbers) {
            numbers.writeTo(out);
        } else if (value instanceof String text) {
            out.writeString(text.length() > LONGEST_TEXT ? text.substring(0, LONGEST_TEXT) + "…" : text);
        } else if (value instanceof Double number && !Double.isFinite(number)) {
            out.writeNull();
        } else if (value instanceof List<?> list) {
            out.writeStartArray();
            for (Object element : list) {
                write(out, element);
            }
            out.writeEndArray();
        } else if (value instanceof Map<?, ?> || value instanceof Settings || value instanceof Record) {
            out.writeStartObject();
            for (Map.Entry<?, ?> field : fields(value).entrySet()) {
                out.writeFieldName(field.getKey().toString());
                write(out, field.getValue());
            }
            out.writeEndObject();
        } else {
            out.writeObject(value);
        }
    }

    private static Map<?, ?> fields(Object value) throws ReflectiveOperationException {
        if (value instanceof Map<?, ?> map) {
            return map;
        }
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        if (value instanceof Settings settings) {
            Setting.ALL.forEach(setting -> fields.put(setting.name(), settings.get(setting)));
            // The chapter says it once.
            fields.remove(Setting.PROBLEM.name());
            return fields;
        }
        for (Map.Entry<String, Method> component :
                COMPONENTS.get(value.getClass()).entrySet()) {
            fields.put(component.getKey(), component.getValue().invoke(value));
        }
        return fields;
    }
}
