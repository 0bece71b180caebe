package io.github.xqrest.views;

import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.marklogic.MutableMap;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.exchange.Exchange;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** The values that a controller hands to its views (title, data, slots and so on), kept in XQuerrail's response map. */
public final class Page {
    private MutableMap map = new MutableMap();

    public static Page of(Exchange exchange) {
        return exchange.attachment(Page.class, Page::new);
    }

    public MutableMap map() {
        return map;
    }

    public void use(MutableMap other) {
        this.map = other;
    }

    /** Returns a setting such as {@code view}, {@code template}, {@code title} or {@code format}. */
    public GroundedValue get(String setting) {
        return map.get("response:" + setting);
    }

    public @Nullable String text(String setting) {
        return map.text("response:" + setting);
    }

    public void set(String setting, GroundedValue value) {
        map.put("response:" + setting, value);
    }

    /** Returns a named value from a group: {@code data}, {@code slot}, {@code flash}, {@code meta} or {@code httpmeta}. */
    public GroundedValue get(String group, String name) {
        return map.get(group + "::" + name);
    }

    public void set(String group, String name, GroundedValue value) {
        map.put(group + "::" + name, value);
    }

    public Map<String, GroundedValue> all(String group) {
        Map<String, GroundedValue> values = new LinkedHashMap<>();
        map.entries().forEach((key, value) -> {
            if (key.startsWith(group + "::")) {
                values.put(key.substring(group.length() + 2), value);
            }
        });
        return values;
    }

    /** Returns the {@code meta} elements of the group {@code meta} or {@code httpmeta}. */
    public GroundedValue metas(String group, Xml xml) {
        List<NodeInfo> elements = new ArrayList<>();
        all(group)
                .forEach((name, values) -> Values.texts(values)
                        .forEach(content -> elements.add(xml.tree()
                                .start("meta")
                                .attribute(group.equals("meta") ? "name" : "http-equiv", name)
                                .attribute("content", content)
                                .end()
                                .element())));
        return Values.sequence(elements);
    }
}
