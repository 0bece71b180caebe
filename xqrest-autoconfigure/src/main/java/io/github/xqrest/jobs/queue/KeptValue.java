package io.github.xqrest.jobs.queue;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.marklogic.MutableArray;
import io.github.xqrest.engine.marklogic.MutableMap;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.functions.SessionValue;
import java.util.List;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.GeneralMapBuilder;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.value.IntegerRange;

/** A value that passes from one unit of work to another: the arguments of a job, or its result. It shares nothing that can change. */
public final class KeptValue {
    private final GroundedValue value;
    private final Xml xml;

    /** Reads all that is lazy in the value, so it must be called in the value's transaction. */
    public KeptValue(GroundedValue value, Xml xml) {
        this.value = copy(value);
        this.xml = xml;
    }

    /** Returns the value for an engine. Its nodes are copied if the engine has been renewed since. */
    public GroundedValue in(Xml engine) {
        return engine == xml ? copy(value) : SessionValue.of(value, xml).restore(engine);
    }

    private static GroundedValue copy(GroundedValue value) {
        return value instanceof IntegerRange
                ? value
                : Values.sequence(Values.each(Values.items(value), KeptValue::copyOfItem));
    }

    private static Item copyOfItem(Item item) {
        if (item instanceof MutableMap map) {
            MutableMap copy = new MutableMap();
            map.entries().forEach((key, entry) -> copy.entries().put(key, copy(entry)));
            return copy;
        }
        if (item instanceof MapItem map) {
            GeneralMapBuilder copy = Values.mapBuilder();
            map.keyValuePairs().forEach(pair -> copy.put(pair.key(), copy(pair.value())));
            return copy.getCompletedMapConfidently();
        }
        if (item instanceof ArrayItem array) {
            List<GroundedValue> members = Values.each(array.members(), KeptValue::copy);
            return item instanceof MutableArray ? new MutableArray(members) : Values.array(members);
        }
        if (item instanceof FunctionItem) {
            throw QueryException.of("basex:store", "A function cannot be an argument or the result of a job.");
        }
        return item;
    }
}
