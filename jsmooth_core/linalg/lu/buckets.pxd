# Items grouped by a count, in circular lists. Node `items + count` heads the list of that count.
# An item that is in no list is linked to itself.


cdef struct Link:
    int next, previous


cdef struct Buckets:
    Link* link
    int items


cdef inline void isolate(Buckets buckets, int node) noexcept nogil:
    buckets.link[node] = Link(node, node)


cdef inline void unlist(Buckets buckets, int item) noexcept nogil:
    cdef Link link = buckets.link[item]
    buckets.link[link.previous].next = link.next
    buckets.link[link.next].previous = link.previous
    isolate(buckets, item)


cdef inline void relist(Buckets buckets, int item, int count) noexcept nogil:
    """Move the item to the front of the list for `count`."""
    unlist(buckets, item)
    cdef int head = buckets.items + count
    cdef int first = buckets.link[head].next
    buckets.link[item] = Link(first, head)
    buckets.link[head].next = item
    buckets.link[first].previous = item


cdef inline int first_with(Buckets buckets, int count) noexcept nogil:
    """A node that is not below `items` ends the list."""
    return buckets.link[buckets.items + count].next
