package io.polyspline.yaml;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.snakeyaml.engine.v2.api.DumpSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Present;
import org.snakeyaml.engine.v2.common.FlowStyle;
import org.snakeyaml.engine.v2.common.ScalarStyle;
import org.snakeyaml.engine.v2.events.DocumentEndEvent;
import org.snakeyaml.engine.v2.events.DocumentStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.ImplicitTuple;
import org.snakeyaml.engine.v2.events.MappingEndEvent;
import org.snakeyaml.engine.v2.events.MappingStartEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.events.SequenceEndEvent;
import org.snakeyaml.engine.v2.events.SequenceStartEvent;
import org.snakeyaml.engine.v2.events.StreamEndEvent;
import org.snakeyaml.engine.v2.events.StreamStartEvent;

/** Writes a {@link Yaml} tree, with numbers spelled as they were read. */
public final class YamlWriter {
    private final List<Event> events = new ArrayList<>();

    private YamlWriter() {}

    public static String write(Yaml document) {
        YamlWriter writer = new YamlWriter();
        writer.events.add(new StreamStartEvent());
        writer.events.add(new DocumentStartEvent(false, Optional.empty(), Map.of()));
        writer.add(document);
        writer.events.add(new DocumentEndEvent(false));
        writer.events.add(new StreamEndEvent());
        return new Present(DumpSettings.builder().setSplitLines(false).build()).emitToString(writer.events.iterator());
    }

    private void add(Yaml value) {
        if (value instanceof Yaml.Scalar scalar) {
            addScalar(scalar.text(), scalar.plain());
        } else if (value instanceof Yaml.Mapping mapping) {
            events.add(new MappingStartEvent(Optional.empty(), Optional.empty(), true, FlowStyle.BLOCK));
            mapping.entries().forEach((key, entry) -> {
                addScalar(key, true);
                add(entry.value());
            });
            events.add(new MappingEndEvent());
        } else {
            boolean flat = value.items().stream().allMatch(Yaml.Scalar.class::isInstance);
            events.add(new SequenceStartEvent(
                    Optional.empty(), Optional.empty(), true, flat ? FlowStyle.FLOW : FlowStyle.BLOCK));
            value.items().forEach(this::add);
            events.add(new SequenceEndEvent());
        }
    }

    private void addScalar(String text, boolean plain) {
        events.add(new ScalarEvent(
                Optional.empty(),
                Optional.empty(),
                new ImplicitTuple(true, true),
                text,
                plain ? ScalarStyle.PLAIN : ScalarStyle.DOUBLE_QUOTED));
    }
}
