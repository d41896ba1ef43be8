#include "devicenet/codec/fragments.h"

bool bp_dnet_fragment_at(bp_dnet_bytes message, size_t part_size, size_t index,
                         bp_dnet_fragment *fragment) {
    if (part_size == 0 || part_size > BP_DNET_IO_PART || !message.bytes ||
        index > SIZE_MAX / BP_DNET_IO_PART || index * part_size >= message.size)
        return false;
    const size_t rest = message.size - index * part_size;
    const bool is_last = rest <= part_size;
    fragment->type = index == 0 ? BP_DNET_FIRST : is_last ? BP_DNET_LAST : BP_DNET_MIDDLE;
    fragment->count = index == 0 && is_last ? BP_DNET_ONLY_FRAGMENT : index & BP_DNET_COUNT_MASK;
    fragment->data = (bp_dnet_bytes){message.bytes + index * part_size, is_last ? rest : part_size};
    return true;
}

/* DeviceNet predefined master/slave connection set, fragments: the first byte has the type in its
 * top two bits, and the count in the others. */
bool bp_dnet_decode_fragment(bp_dnet_bytes data, bp_dnet_fragment *fragment) {
    bp_reader in = bp_dnet_reader(data);
    const uint8_t mark = bp_read_u8(&in);
    *fragment =
        (bp_dnet_fragment){bp_dnet_type_of(mark), mark & BP_DNET_COUNT_MASK, bp_dnet_rest(&in)};
    return !in.truncated;
}

size_t bp_dnet_encode_fragment(const bp_dnet_fragment *fragment, uint8_t *data, size_t capacity) {
    bp_writer out = bp_writer_in(data, capacity);
    const uint32_t type = fragment->type;
    if (type > BP_DNET_ACK || fragment->count > BP_DNET_COUNT_MASK ||
        fragment->data.size > BP_DNET_IO_PART)
        return 0;
    bp_write_u8(&out, type << 6 | fragment->count);
    return bp_dnet_end_with(&out, fragment->data);
}

static bp_dnet_step discard(bp_dnet_assembly *assembly, bp_dnet_step reason) {
    bp_dnet_assembly_reset(assembly);
    return reason;
}

static bp_dnet_step append(bp_dnet_assembly *assembly, uint8_t mark, bp_dnet_bytes part) {
    bp_writer out = bp_writer_in(assembly->bytes, sizeof assembly->bytes);
    out.size = assembly->size;
    bp_write_bytes(&out, part.bytes, part.size);
    if (out.full)
        return discard(assembly, BP_DNET_TOO_LONG);
    assembly->size = out.size;
    assembly->previous = mark;
    assembly->has_previous = true;
    assembly->open = bp_dnet_type_of(mark) != BP_DNET_LAST && mark != BP_DNET_ONLY_FRAGMENT;
    return assembly->open ? BP_DNET_PART : BP_DNET_COMPLETE;
}

/* Connection set, fragments: a repeated count is dropped, and a skipped one discards the message
 * (rule dnet.reassembly). */
bp_dnet_step bp_dnet_assemble(bp_dnet_assembly *assembly, bp_dnet_bytes data) {
    bp_dnet_fragment fragment;
    if (!bp_dnet_decode_fragment(data, &fragment) || fragment.type == BP_DNET_ACK)
        return discard(assembly, BP_DNET_STRAY);
    const uint8_t mark = bp_dnet_byte(data, 0);
    if (fragment.type == BP_DNET_FIRST) {
        if (fragment.count != 0 && fragment.count != BP_DNET_ONLY_FRAGMENT)
            return discard(assembly, BP_DNET_MISCOUNTED_FIRST);
        assembly->size = 0;
        return append(assembly, mark, fragment.data);
    }
    const uint32_t advance = (uint32_t)(mark - assembly->previous) & BP_DNET_COUNT_MASK;
    if (assembly->has_previous && advance == 0)
        return BP_DNET_REPEATED;
    if (!assembly->open || advance != 1)
        return discard(assembly, assembly->open ? BP_DNET_SKIPPED : BP_DNET_STRAY);
    return append(assembly, mark, fragment.data);
}
