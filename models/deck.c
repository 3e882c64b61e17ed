#include "models/deck.h"

void deck_forget_results(Deck *deck)
{
    Arena *arena = deck->arena;
    *deck = (Deck){
        .arena = arena,
        .analyses = arena_array(arena, sizeof(Experiment)),
        .tests = arena_array(arena, sizeof(Experiment)),
        .fault_rules = arena_array(arena, sizeof(FaultRule)),
        .routings = arena_names(arena),
        .exclusions = arena_array(arena, sizeof(Exclusion)),
        .spreads = arena_array(arena, sizeof(Spread)),
        .corners = arena_array(arena, sizeof(Corner)),
        .specs = arena_array(arena, sizeof(Spec)),
        .montecarlo = {.seed = 1, .required = 0.99},
        .lost_analysis = deck->lost_analysis,
        .texts = deck->texts,
        .paths = deck->paths,
        .statements = deck->statements,
        .definitions = deck->definitions,
    };
}

Deck *deck_new(void)
{
    Arena *arena = arena_new();
    Deck *deck = ARENA_NEW(arena, Deck, 1);
    *deck = (Deck){.arena = arena, .texts = arena_list(arena), .paths = arena_list(arena)};
    deck_forget_results(deck);
    return deck;
}

void deck_free(Deck *deck)
{
    if (deck)
        arena_free(deck->arena);
}
