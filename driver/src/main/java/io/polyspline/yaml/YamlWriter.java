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

    private YamlWriter() {}

    public static String write(Yaml document) {
        List<Event> events = new ArrayList<>(List.of(new StreamStartEvent()));
        events.add(new DocumentStartEvent(false, Optional.empty(), Map.of()));
        add(document, events);
        events.add(new DocumentEndEvent(false));
        events.add(new StreamEndEvent());
        return new Present(DumpSettings.builder().setSplitLines(false).build()).emitToString(events.iterator());
    }

    private static void add(Yaml value, List<Event> events) {
        if (value instanceof Yaml.Scalar scalar) {
            ScalarStyle style = scalar.plain() ? ScalarStyle.PLAIN : ScalarStyle.DOUBLE_QUOTED;
            var untagged = new ImplicitTuple(true, true);
            events.add(new ScalarEvent(Optional.empty(), Optional.empty(), untagged, scalar.text(), style));
        } else if (value instanceof Yaml.Mapping mapping) {
            events.add(new MappingStartEvent(Optional.empty(), Optional.empty(), true, FlowStyle.BLOCK));
            mapping.entries().forEach((key, entry) -> {
                add(new Yaml.Scalar(entry.place(), key, true), events);
                add(entry.value(), events);
            });
            events.add(new MappingEndEvent());
        } else {
            boolean flat = value.items().stream().allMatch(Yaml.Scalar.class::isInstance);
            events.add(new SequenceStartEvent(
                    Optional.empty(), Optional.empty(), true, flat ? FlowStyle.FLOW : FlowStyle.BLOCK));
            value.items().forEach(item -> add(item, events));
            events.add(new SequenceEndEvent());
        }
    }
}
