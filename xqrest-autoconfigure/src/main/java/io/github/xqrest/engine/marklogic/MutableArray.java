package io.github.xqrest.engine.marklogic;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.arrays.SimpleArrayItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.type.TypeHierarchy;
import net.sf.saxon.value.SequenceType;

/** MarkLogic's {@code json:array}: an XQuery array that can also be changed in place. */
public final class MutableArray extends SimpleArrayItem {

    public MutableArray(List<? extends GroundedValue> members) {
        super(new ArrayList<>(members));
    }

    /** Returns the array's own list of members, which the caller may change. */
    public static List<GroundedValue> membersOf(Item array) {
        if (array instanceof MutableArray mutable) {
            return mutable.getMembers();
        }
        throw QueryException.of(
                "err:XPTY0004", "An XQuery array cannot be changed. Make one with json:array() or json:to-array().");
    }

    /** Copies the members. Saxon would return a view, which would show later changes. */
    @Override
    public ArrayItem subArray(int start, int end) {
        return Values.array(getMembers().subList(start, end));
    }

    /** Computes the type each time. Saxon would cache it, though the members can change. */
    @Override
    public SequenceType getMemberType(TypeHierarchy types) {
        return Values.array(getMembers()).getMemberType(types);
    }
}
