-- What the migrations add up to, for reading. scripts/dump-schema.mjs writes it.

CREATE EXTENSION IF NOT EXISTS pg_trgm WITH SCHEMA public;

COMMENT ON EXTENSION pg_trgm IS 'text similarity measurement and index searching based on trigrams';

CREATE FUNCTION public.interval_attributes_in_both(one jsonb, other jsonb) RETURNS jsonb
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
    AS $$
BEGIN
    IF one IS NULL OR other IS NULL OR other @> one THEN
        RETURN COALESCE(one, other);
    ELSIF jsonb_typeof(one) <> 'object' THEN
        RETURN '{}';
    END IF;
    RETURN (SELECT COALESCE(jsonb_object_agg(key, value), '{}') FROM jsonb_each(one) WHERE other -> key = value);
END
$$;

CREATE FUNCTION public.interval_edits_seal() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET enable_seqscan TO 'off'
    SET lock_timeout TO '0'
    AS $$
DECLARE
    counts record;
    place bigint;
    is_early boolean;
    needed jsonb;
BEGIN
    PERFORM set_config('search_path', format('%I, pg_temp', TG_TABLE_SCHEMA), true);

    -- An overlap rule's check may wait for another transaction, and must not do so under the lock below. The checks of
    -- a second statement are queued behind this trigger, so a touch of the edit queues it again behind them.
    IF TG_OP = 'INSERT' AND current_setting('timediff.step', true) <> '1' THEN
        IF EXISTS (SELECT FROM pg_constraint WHERE conrelid = 'intervals'::regclass AND contype = 'x') THEN
            UPDATE interval_edits SET at = at WHERE id = NEW.id;
            RETURN NULL;
        END IF;
    END IF;

    -- SET CONSTRAINTS ALL IMMEDIATE fires this before the commit. Postgres does not say so, but then a touch of the edit
    -- fires it again at once. In that case it defers itself, and a second touch queues it for the commit.
    IF upper(current_query()) IS DISTINCT FROM 'COMMIT' THEN
        IF current_setting('timediff.touch', true) = 'sent' THEN
            PERFORM set_config('timediff.touch', 'heard', true);
            RETURN NULL;
        END IF;
        PERFORM set_config('timediff.touch', 'sent', true);
        UPDATE interval_edits SET at = at WHERE id = NEW.id AND committed_at IS NULL RETURNING id INTO place;
        is_early := current_setting('timediff.touch') = 'heard';
        PERFORM set_config('timediff.touch', '', true);
        IF is_early THEN
            SET CONSTRAINTS interval_edits_seal DEFERRED;
            UPDATE interval_edits SET at = at WHERE id = NEW.id;
        END IF;
        -- A touch that was not heard at once comes here after the edit is sealed.
        IF is_early OR place IS NULL THEN
            RETURN NULL;
        END IF;
    END IF;

    PERFORM set_config('timediff.edit_' || TG_RELID, '', true);
    SELECT count(*) FILTER (WHERE kind = 'CREATED') AS created, count(*) FILTER (WHERE kind = 'UPDATED') AS updated,
        count(*) FILTER (WHERE kind = 'DELETED') AS deleted, count(*) FILTER (WHERE kind = 'NONE') AS unchanged,
        interval_attributes_in_all(interval_attributes_in_both(attributes,
            (SELECT attributes FROM intervals WHERE id = revision.id AND kind <> 'DELETED'))) FILTER (WHERE kind <> 'NONE') AS shared
    INTO counts FROM interval_revisions AS revision WHERE edit_id = NEW.id;
    IF counts.unchanged > 0 THEN
        DELETE FROM interval_revisions WHERE edit_id = NEW.id AND kind = 'NONE';
    END IF;
    IF counts.created + counts.updated + counts.deleted = 0 THEN
        DELETE FROM interval_edits WHERE id = NEW.id;
        RETURN NULL;
    END IF;

    -- The service says what its caller may change. Every interval must have had that before, and have it now.
    needed := nullif(current_setting('timediff.writer', true), '')::jsonb -> 'needs';
    IF needed <> '{}' AND (counts.shared @> needed) IS NOT TRUE THEN
        RAISE EXCEPTION 'The edit is outside its writer''s scope.' USING ERRCODE = 'TD403';
    END IF;

    -- The lock is held until the commit is visible, so whoever sees a position can see all before it.
    LOCK TABLE interval_commit_lock IN EXCLUSIVE MODE;
    -- Like ids, positions follow the clock, so a cursor from a history that was lost names no edit.
    place := setval('interval_edits_position_seq',
        GREATEST(nextval('interval_edits_position_seq'), (date_part('epoch', clock_timestamp()) * 1000000)::bigint));
    UPDATE interval_edits SET position = place, committed_at = clock_timestamp(),
        created = counts.created, updated = counts.updated, deleted = counts.deleted, shared_attributes = counts.shared
    WHERE id = NEW.id;
    PERFORM pg_notify('timediff_intervals', place || ' ' || TG_TABLE_SCHEMA);
    RETURN NULL;
END
$$;

CREATE FUNCTION public.interval_fold(words text) RETURNS text
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
    AS $$
    DECLARE
        letter text;
    BEGIN
        IF octet_length(words) = length(words) THEN
            RETURN lower(words COLLATE "C");
        END IF;
        words := regexp_replace(normalize(words, NFKD), '[\u0300-\u036f\u1ab0-\u1aff\u1dc0-\u1dff]', '', 'g');
        words := lower(words COLLATE "C");
        -- Unicode's simple case folding, and the letters whose accent is a stroke. Each letter that occurs is looked up once.
        FOR letter IN SELECT DISTINCT hit[1] FROM regexp_matches(words,
            '[\u00c6\u00d0\u00d8\u00de\u00f8\u0110-\u0111\u0126-\u0127\u0131\u0141-\u0142\u014a\u0152\u0166-\u0167'
            '\u0181-\u018b\u018e-\u0198\u019c-\u019f\u01a2-\u01a9\u01ac-\u01ae\u01b1-\u01b8\u01bc\u01e4\u01f6-\u01f7'
            '\u021c\u0220-\u0224\u023a-\u023e\u0241-\u024e\u0370-\u0372\u0376\u037f\u0391-\u03a9\u03c2\u03cf'
            '\u03d8-\u03ee\u03f7\u03fa\u03fd-\u03ff\u0402-\u040b\u040f-\u042f\u0460-\u0474\u0478-\u0480\u048a-\u04c0'
            '\u04c3-\u04cd\u04d4\u04d8\u04e0\u04e8\u04f6\u04fa-\u052e\u0531-\u0556\u10a0-\u10c7\u10cd\u13a0-\u13f5'
            '\u1c80-\u1c89\u1c90-\u1cba\u1cbd-\u1cbf\u1e9e\u1efa-\u1efe\u2132\u2183\u2c00-\u2c2f\u2c60-\u2c64'
            '\u2c67-\u2c72\u2c75\u2c7e-\u2ce2\u2ceb-\u2ced\u2cf2\ua640-\ua66c\ua680-\ua69a\ua722-\ua72e\ua732-\ua76e'
            '\ua779-\ua786\ua78b-\ua78d\ua790-\ua792\ua796-\ua7dc\ua7f5\U00010400-\U00010427\U000104b0-\U000104d3'
            '\U00010570-\U00010595\U00010c80-\U00010cb2\U00010d50-\U00010d65\U000118a0-\U000118bf'
            '\U00016e40-\U00016e5f\U00016ea0-\U00016eb8\U0001e900-\U0001e921]', 'g') AS hit
        LOOP
            words := replace(words, letter, translate(letter,
            U&'\00c6\00d0\00d8\00de\00f8\0110\0111\0126\0127\0131\0141\0142\014a\0152\0166\0167\0181\0182\0184\0186\0187'
            '\0189\018a\018b\018e\018f\0190\0191\0193\0194\0196\0197\0198\019c\019d\019f\01a2\01a4\01a6\01a7\01a9\01ac'
            '\01ae\01b1\01b2\01b3\01b5\01b7\01b8\01bc\01e4\01f6\01f7\021c\0220\0222\0224\023a\023b\023d\023e\0241\0243'
            '\0244\0245\0246\0248\024a\024c\024e\0370\0372\0376\037f\0391\0392\0393\0394\0395\0396\0397\0398\0399\039a'
            '\039b\039c\039d\039e\039f\03a0\03a1\03a3\03a4\03a5\03a6\03a7\03a8\03a9\03c2\03cf\03d8\03da\03dc\03de\03e0'
            '\03e2\03e4\03e6\03e8\03ea\03ec\03ee\03f7\03fa\03fd\03fe\03ff\0402\0404\0405\0406\0408\0409\040a\040b\040f'
            '\0410\0411\0412\0413\0414\0415\0416\0417\0418\041a\041b\041c\041d\041e\041f\0420\0421\0422\0423\0424\0425'
            '\0426\0427\0428\0429\042a\042b\042c\042d\042e\042f\0460\0462\0464\0466\0468\046a\046c\046e\0470\0472\0474'
            '\0478\047a\047c\047e\0480\048a\048c\048e\0490\0492\0494\0496\0498\049a\049c\049e\04a0\04a2\04a4\04a6\04a8'
            '\04aa\04ac\04ae\04b0\04b2\04b4\04b6\04b8\04ba\04bc\04be\04c0\04c3\04c5\04c7\04c9\04cb\04cd\04d4\04d8\04e0'
            '\04e8\04f6\04fa\04fc\04fe\0500\0502\0504\0506\0508\050a\050c\050e\0510\0512\0514\0516\0518\051a\051c\051e'
            '\0520\0522\0524\0526\0528\052a\052c\052e\0531\0532\0533\0534\0535\0536\0537\0538\0539\053a\053b\053c\053d'
            '\053e\053f\0540\0541\0542\0543\0544\0545\0546\0547\0548\0549\054a\054b\054c\054d\054e\054f\0550\0551\0552'
            '\0553\0554\0555\0556\10a0\10a1\10a2\10a3\10a4\10a5\10a6\10a7\10a8\10a9\10aa\10ab\10ac\10ad\10ae\10af\10b0'
            '\10b1\10b2\10b3\10b4\10b5\10b6\10b7\10b8\10b9\10ba\10bb\10bc\10bd\10be\10bf\10c0\10c1\10c2\10c3\10c4\10c5'
            '\10c7\10cd\13a0\13a1\13a2\13a3\13a4\13a5\13a6\13a7\13a8\13a9\13aa\13ab\13ac\13ad\13ae\13af\13b0\13b1\13b2'
            '\13b3\13b4\13b5\13b6\13b7\13b8\13b9\13ba\13bb\13bc\13bd\13be\13bf\13c0\13c1\13c2\13c3\13c4\13c5\13c6\13c7'
            '\13c8\13c9\13ca\13cb\13cc\13cd\13ce\13cf\13d0\13d1\13d2\13d3\13d4\13d5\13d6\13d7\13d8\13d9\13da\13db\13dc'
            '\13dd\13de\13df\13e0\13e1\13e2\13e3\13e4\13e5\13e6\13e7\13e8\13e9\13ea\13eb\13ec\13ed\13ee\13ef\13f0\13f1'
            '\13f2\13f3\13f4\13f5\1c80\1c81\1c82\1c83\1c84\1c85\1c86\1c87\1c88\1c89\1c90\1c91\1c92\1c93\1c94\1c95\1c96'
            '\1c97\1c98\1c99\1c9a\1c9b\1c9c\1c9d\1c9e\1c9f\1ca0\1ca1\1ca2\1ca3\1ca4\1ca5\1ca6\1ca7\1ca8\1ca9\1caa\1cab'
            '\1cac\1cad\1cae\1caf\1cb0\1cb1\1cb2\1cb3\1cb4\1cb5\1cb6\1cb7\1cb8\1cb9\1cba\1cbd\1cbe\1cbf\1e9e\1efa\1efc'
            '\1efe\2132\2183\2c00\2c01\2c02\2c03\2c04\2c05\2c06\2c07\2c08\2c09\2c0a\2c0b\2c0c\2c0d\2c0e\2c0f\2c10\2c11'
            '\2c12\2c13\2c14\2c15\2c16\2c17\2c18\2c19\2c1a\2c1b\2c1c\2c1d\2c1e\2c1f\2c20\2c21\2c22\2c23\2c24\2c25\2c26'
            '\2c27\2c28\2c29\2c2a\2c2b\2c2c\2c2d\2c2e\2c2f\2c60\2c62\2c63\2c64\2c67\2c69\2c6b\2c6d\2c6e\2c6f\2c70\2c72'
            '\2c75\2c7e\2c7f\2c80\2c82\2c84\2c86\2c88\2c8a\2c8c\2c8e\2c90\2c92\2c94\2c96\2c98\2c9a\2c9c\2c9e\2ca0\2ca2'
            '\2ca4\2ca6\2ca8\2caa\2cac\2cae\2cb0\2cb2\2cb4\2cb6\2cb8\2cba\2cbc\2cbe\2cc0\2cc2\2cc4\2cc6\2cc8\2cca\2ccc'
            '\2cce\2cd0\2cd2\2cd4\2cd6\2cd8\2cda\2cdc\2cde\2ce0\2ce2\2ceb\2ced\2cf2\a640\a642\a644\a646\a648\a64a\a64c'
            '\a64e\a650\a652\a654\a656\a658\a65a\a65c\a65e\a660\a662\a664\a666\a668\a66a\a66c\a680\a682\a684\a686\a688'
            '\a68a\a68c\a68e\a690\a692\a694\a696\a698\a69a\a722\a724\a726\a728\a72a\a72c\a72e\a732\a734\a736\a738\a73a'
            '\a73c\a73e\a740\a742\a744\a746\a748\a74a\a74c\a74e\a750\a752\a754\a756\a758\a75a\a75c\a75e\a760\a762\a764'
            '\a766\a768\a76a\a76c\a76e\a779\a77b\a77d\a77e\a780\a782\a784\a786\a78b\a78d\a790\a792\a796\a798\a79a\a79c'
            '\a79e\a7a0\a7a2\a7a4\a7a6\a7a8\a7aa\a7ab\a7ac\a7ad\a7ae\a7b0\a7b1\a7b2\a7b3\a7b4\a7b6\a7b8\a7ba\a7bc\a7be'
            '\a7c0\a7c2\a7c4\a7c5\a7c6\a7c7\a7c9\a7cb\a7cc\a7ce\a7d0\a7d2\a7d4\a7d6\a7d8\a7da\a7dc\a7f5\+010400'
            '\+010401\+010402\+010403\+010404\+010405\+010406\+010407\+010408\+010409\+01040a\+01040b\+01040c\+01040d'
            '\+01040e\+01040f\+010410\+010411\+010412\+010413\+010414\+010415\+010416\+010417\+010418\+010419\+01041a'
            '\+01041b\+01041c\+01041d\+01041e\+01041f\+010420\+010421\+010422\+010423\+010424\+010425\+010426\+010427'
            '\+0104b0\+0104b1\+0104b2\+0104b3\+0104b4\+0104b5\+0104b6\+0104b7\+0104b8\+0104b9\+0104ba\+0104bb\+0104bc'
            '\+0104bd\+0104be\+0104bf\+0104c0\+0104c1\+0104c2\+0104c3\+0104c4\+0104c5\+0104c6\+0104c7\+0104c8\+0104c9'
            '\+0104ca\+0104cb\+0104cc\+0104cd\+0104ce\+0104cf\+0104d0\+0104d1\+0104d2\+0104d3\+010570\+010571\+010572'
            '\+010573\+010574\+010575\+010576\+010577\+010578\+010579\+01057a\+01057c\+01057d\+01057e\+01057f\+010580'
            '\+010581\+010582\+010583\+010584\+010585\+010586\+010587\+010588\+010589\+01058a\+01058c\+01058d\+01058e'
            '\+01058f\+010590\+010591\+010592\+010594\+010595\+010c80\+010c81\+010c82\+010c83\+010c84\+010c85\+010c86'
            '\+010c87\+010c88\+010c89\+010c8a\+010c8b\+010c8c\+010c8d\+010c8e\+010c8f\+010c90\+010c91\+010c92\+010c93'
            '\+010c94\+010c95\+010c96\+010c97\+010c98\+010c99\+010c9a\+010c9b\+010c9c\+010c9d\+010c9e\+010c9f\+010ca0'
            '\+010ca1\+010ca2\+010ca3\+010ca4\+010ca5\+010ca6\+010ca7\+010ca8\+010ca9\+010caa\+010cab\+010cac\+010cad'
            '\+010cae\+010caf\+010cb0\+010cb1\+010cb2\+010d50\+010d51\+010d52\+010d53\+010d54\+010d55\+010d56\+010d57'
            '\+010d58\+010d59\+010d5a\+010d5b\+010d5c\+010d5d\+010d5e\+010d5f\+010d60\+010d61\+010d62\+010d63\+010d64'
            '\+010d65\+0118a0\+0118a1\+0118a2\+0118a3\+0118a4\+0118a5\+0118a6\+0118a7\+0118a8\+0118a9\+0118aa\+0118ab'
            '\+0118ac\+0118ad\+0118ae\+0118af\+0118b0\+0118b1\+0118b2\+0118b3\+0118b4\+0118b5\+0118b6\+0118b7\+0118b8'
            '\+0118b9\+0118ba\+0118bb\+0118bc\+0118bd\+0118be\+0118bf\+016e40\+016e41\+016e42\+016e43\+016e44\+016e45'
            '\+016e46\+016e47\+016e48\+016e49\+016e4a\+016e4b\+016e4c\+016e4d\+016e4e\+016e4f\+016e50\+016e51\+016e52'
            '\+016e53\+016e54\+016e55\+016e56\+016e57\+016e58\+016e59\+016e5a\+016e5b\+016e5c\+016e5d\+016e5e\+016e5f'
            '\+016ea0\+016ea1\+016ea2\+016ea3\+016ea4\+016ea5\+016ea6\+016ea7\+016ea8\+016ea9\+016eaa\+016eab\+016eac'
            '\+016ead\+016eae\+016eaf\+016eb0\+016eb1\+016eb2\+016eb3\+016eb4\+016eb5\+016eb6\+016eb7\+016eb8\+01e900'
            '\+01e901\+01e902\+01e903\+01e904\+01e905\+01e906\+01e907\+01e908\+01e909\+01e90a\+01e90b\+01e90c\+01e90d'
            '\+01e90e\+01e90f\+01e910\+01e911\+01e912\+01e913\+01e914\+01e915\+01e916\+01e917\+01e918\+01e919\+01e91a'
            '\+01e91b\+01e91c\+01e91d\+01e91e\+01e91f\+01e920\+01e921',
            U&'\00e6\00f0\006f\00fe\006f\0064\0064\0068\0068\0069\006c\006c\014b\0153\0074\0074\0253\0183\0185\0254\0188'
            '\0256\0257\018c\01dd\0259\025b\0192\0260\0263\0269\0268\0199\026f\0272\0275\01a3\01a5\0280\01a8\0283\01ad'
            '\0288\028a\028b\01b4\01b6\0292\01b9\01bd\01e5\0195\01bf\021d\019e\0223\0225\2c65\023c\019a\2c66\0242\0180'
            '\0289\028c\0247\0249\024b\024d\024f\0371\0373\0377\03f3\03b1\03b2\03b3\03b4\03b5\03b6\03b7\03b8\03b9\03ba'
            '\03bb\03bc\03bd\03be\03bf\03c0\03c1\03c3\03c4\03c5\03c6\03c7\03c8\03c9\03c3\03d7\03d9\03db\03dd\03df\03e1'
            '\03e3\03e5\03e7\03e9\03eb\03ed\03ef\03f8\03fb\037b\037c\037d\0452\0454\0455\0456\0458\0459\045a\045b\045f'
            '\0430\0431\0432\0433\0434\0435\0436\0437\0438\043a\043b\043c\043d\043e\043f\0440\0441\0442\0443\0444\0445'
            '\0446\0447\0448\0449\044a\044b\044c\044d\044e\044f\0461\0463\0465\0467\0469\046b\046d\046f\0471\0473\0475'
            '\0479\047b\047d\047f\0481\048b\048d\048f\0491\0493\0495\0497\0499\049b\049d\049f\04a1\04a3\04a5\04a7\04a9'
            '\04ab\04ad\04af\04b1\04b3\04b5\04b7\04b9\04bb\04bd\04bf\04cf\04c4\04c6\04c8\04ca\04cc\04ce\04d5\04d9\04e1'
            '\04e9\04f7\04fb\04fd\04ff\0501\0503\0505\0507\0509\050b\050d\050f\0511\0513\0515\0517\0519\051b\051d\051f'
            '\0521\0523\0525\0527\0529\052b\052d\052f\0561\0562\0563\0564\0565\0566\0567\0568\0569\056a\056b\056c\056d'
            '\056e\056f\0570\0571\0572\0573\0574\0575\0576\0577\0578\0579\057a\057b\057c\057d\057e\057f\0580\0581\0582'
            '\0583\0584\0585\0586\2d00\2d01\2d02\2d03\2d04\2d05\2d06\2d07\2d08\2d09\2d0a\2d0b\2d0c\2d0d\2d0e\2d0f\2d10'
            '\2d11\2d12\2d13\2d14\2d15\2d16\2d17\2d18\2d19\2d1a\2d1b\2d1c\2d1d\2d1e\2d1f\2d20\2d21\2d22\2d23\2d24\2d25'
            '\2d27\2d2d\ab70\ab71\ab72\ab73\ab74\ab75\ab76\ab77\ab78\ab79\ab7a\ab7b\ab7c\ab7d\ab7e\ab7f\ab80\ab81\ab82'
            '\ab83\ab84\ab85\ab86\ab87\ab88\ab89\ab8a\ab8b\ab8c\ab8d\ab8e\ab8f\ab90\ab91\ab92\ab93\ab94\ab95\ab96\ab97'
            '\ab98\ab99\ab9a\ab9b\ab9c\ab9d\ab9e\ab9f\aba0\aba1\aba2\aba3\aba4\aba5\aba6\aba7\aba8\aba9\abaa\abab\abac'
            '\abad\abae\abaf\abb0\abb1\abb2\abb3\abb4\abb5\abb6\abb7\abb8\abb9\abba\abbb\abbc\abbd\abbe\abbf\13f8\13f9'
            '\13fa\13fb\13fc\13fd\0432\0434\043e\0441\0442\0442\044a\0463\a64b\1c8a\10d0\10d1\10d2\10d3\10d4\10d5\10d6'
            '\10d7\10d8\10d9\10da\10db\10dc\10dd\10de\10df\10e0\10e1\10e2\10e3\10e4\10e5\10e6\10e7\10e8\10e9\10ea\10eb'
            '\10ec\10ed\10ee\10ef\10f0\10f1\10f2\10f3\10f4\10f5\10f6\10f7\10f8\10f9\10fa\10fd\10fe\10ff\00df\1efb\1efd'
            '\1eff\214e\2184\2c30\2c31\2c32\2c33\2c34\2c35\2c36\2c37\2c38\2c39\2c3a\2c3b\2c3c\2c3d\2c3e\2c3f\2c40\2c41'
            '\2c42\2c43\2c44\2c45\2c46\2c47\2c48\2c49\2c4a\2c4b\2c4c\2c4d\2c4e\2c4f\2c50\2c51\2c52\2c53\2c54\2c55\2c56'
            '\2c57\2c58\2c59\2c5a\2c5b\2c5c\2c5d\2c5e\2c5f\2c61\026b\1d7d\027d\2c68\2c6a\2c6c\0251\0271\0250\0252\2c73'
            '\2c76\023f\0240\2c81\2c83\2c85\2c87\2c89\2c8b\2c8d\2c8f\2c91\2c93\2c95\2c97\2c99\2c9b\2c9d\2c9f\2ca1\2ca3'
            '\2ca5\2ca7\2ca9\2cab\2cad\2caf\2cb1\2cb3\2cb5\2cb7\2cb9\2cbb\2cbd\2cbf\2cc1\2cc3\2cc5\2cc7\2cc9\2ccb\2ccd'
            '\2ccf\2cd1\2cd3\2cd5\2cd7\2cd9\2cdb\2cdd\2cdf\2ce1\2ce3\2cec\2cee\2cf3\a641\a643\a645\a647\a649\a64b\a64d'
            '\a64f\a651\a653\a655\a657\a659\a65b\a65d\a65f\a661\a663\a665\a667\a669\a66b\a66d\a681\a683\a685\a687\a689'
            '\a68b\a68d\a68f\a691\a693\a695\a697\a699\a69b\a723\a725\a727\a729\a72b\a72d\a72f\a733\a735\a737\a739\a73b'
            '\a73d\a73f\a741\a743\a745\a747\a749\a74b\a74d\a74f\a751\a753\a755\a757\a759\a75b\a75d\a75f\a761\a763\a765'
            '\a767\a769\a76b\a76d\a76f\a77a\a77c\1d79\a77f\a781\a783\a785\a787\a78c\0265\a791\a793\a797\a799\a79b\a79d'
            '\a79f\a7a1\a7a3\a7a5\a7a7\a7a9\0266\025c\0261\026c\026a\029e\0287\029d\ab53\a7b5\a7b7\a7b9\a7bb\a7bd\a7bf'
            '\a7c1\a7c3\a794\0282\1d8e\a7c8\a7ca\0264\a7cd\a7cf\a7d1\a7d3\a7d5\a7d7\a7d9\a7db\019b\a7f6\+010428'
            '\+010429\+01042a\+01042b\+01042c\+01042d\+01042e\+01042f\+010430\+010431\+010432\+010433\+010434\+010435'
            '\+010436\+010437\+010438\+010439\+01043a\+01043b\+01043c\+01043d\+01043e\+01043f\+010440\+010441\+010442'
            '\+010443\+010444\+010445\+010446\+010447\+010448\+010449\+01044a\+01044b\+01044c\+01044d\+01044e\+01044f'
            '\+0104d8\+0104d9\+0104da\+0104db\+0104dc\+0104dd\+0104de\+0104df\+0104e0\+0104e1\+0104e2\+0104e3\+0104e4'
            '\+0104e5\+0104e6\+0104e7\+0104e8\+0104e9\+0104ea\+0104eb\+0104ec\+0104ed\+0104ee\+0104ef\+0104f0\+0104f1'
            '\+0104f2\+0104f3\+0104f4\+0104f5\+0104f6\+0104f7\+0104f8\+0104f9\+0104fa\+0104fb\+010597\+010598\+010599'
            '\+01059a\+01059b\+01059c\+01059d\+01059e\+01059f\+0105a0\+0105a1\+0105a3\+0105a4\+0105a5\+0105a6\+0105a7'
            '\+0105a8\+0105a9\+0105aa\+0105ab\+0105ac\+0105ad\+0105ae\+0105af\+0105b0\+0105b1\+0105b3\+0105b4\+0105b5'
            '\+0105b6\+0105b7\+0105b8\+0105b9\+0105bb\+0105bc\+010cc0\+010cc1\+010cc2\+010cc3\+010cc4\+010cc5\+010cc6'
            '\+010cc7\+010cc8\+010cc9\+010cca\+010ccb\+010ccc\+010ccd\+010cce\+010ccf\+010cd0\+010cd1\+010cd2\+010cd3'
            '\+010cd4\+010cd5\+010cd6\+010cd7\+010cd8\+010cd9\+010cda\+010cdb\+010cdc\+010cdd\+010cde\+010cdf\+010ce0'
            '\+010ce1\+010ce2\+010ce3\+010ce4\+010ce5\+010ce6\+010ce7\+010ce8\+010ce9\+010cea\+010ceb\+010cec\+010ced'
            '\+010cee\+010cef\+010cf0\+010cf1\+010cf2\+010d70\+010d71\+010d72\+010d73\+010d74\+010d75\+010d76\+010d77'
            '\+010d78\+010d79\+010d7a\+010d7b\+010d7c\+010d7d\+010d7e\+010d7f\+010d80\+010d81\+010d82\+010d83\+010d84'
            '\+010d85\+0118c0\+0118c1\+0118c2\+0118c3\+0118c4\+0118c5\+0118c6\+0118c7\+0118c8\+0118c9\+0118ca\+0118cb'
            '\+0118cc\+0118cd\+0118ce\+0118cf\+0118d0\+0118d1\+0118d2\+0118d3\+0118d4\+0118d5\+0118d6\+0118d7\+0118d8'
            '\+0118d9\+0118da\+0118db\+0118dc\+0118dd\+0118de\+0118df\+016e60\+016e61\+016e62\+016e63\+016e64\+016e65'
            '\+016e66\+016e67\+016e68\+016e69\+016e6a\+016e6b\+016e6c\+016e6d\+016e6e\+016e6f\+016e70\+016e71\+016e72'
            '\+016e73\+016e74\+016e75\+016e76\+016e77\+016e78\+016e79\+016e7a\+016e7b\+016e7c\+016e7d\+016e7e\+016e7f'
            '\+016ebb\+016ebc\+016ebd\+016ebe\+016ebf\+016ec0\+016ec1\+016ec2\+016ec3\+016ec4\+016ec5\+016ec6\+016ec7'
            '\+016ec8\+016ec9\+016eca\+016ecb\+016ecc\+016ecd\+016ece\+016ecf\+016ed0\+016ed1\+016ed2\+016ed3\+01e922'
            '\+01e923\+01e924\+01e925\+01e926\+01e927\+01e928\+01e929\+01e92a\+01e92b\+01e92c\+01e92d\+01e92e\+01e92f'
            '\+01e930\+01e931\+01e932\+01e933\+01e934\+01e935\+01e936\+01e937\+01e938\+01e939\+01e93a\+01e93b\+01e93c'
            '\+01e93d\+01e93e\+01e93f\+01e940\+01e941\+01e942\+01e943'));
        END LOOP;
        RETURN normalize(replace(replace(replace(words, U&'\00df', 'ss'), U&'\00e6', 'ae'), U&'\0153', 'oe'), NFC);
    END
    $$;

CREATE FUNCTION public.interval_words(name text, title text, description text, tags text[], attributes jsonb) RETURNS text
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
    AS $$
DECLARE
    words text := concat_ws(' ', name, title, description COLLATE "C", array_to_string(tags, ' '));
BEGIN
    IF attributes = '{}' THEN
        RETURN words;
    END IF;
    RETURN words || ' ' || (SELECT string_agg(value, ' ') FROM jsonb_each_text(attributes));
END
$$;

CREATE FUNCTION public.intervals_begin() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    PERFORM pg_catalog.set_config('timediff.began_' || pg_catalog.pg_trigger_depth(),
        COALESCE(pg_catalog.current_setting('timediff.step', true), ''), true);
    RETURN NULL;
END
$$;

CREATE FUNCTION public.intervals_record() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE
    this_depth constant integer := pg_trigger_depth();
    began constant integer := COALESCE(nullif(current_setting('timediff.began_' || this_depth, true), ''), '0');
    this_step constant integer := COALESCE(nullif(current_setting('timediff.step', true), ''), '0')::integer + 1;
    -- Holds the id of this transaction's edit.
    setting text;
    edit bigint;
    millis constant bigint := floor(date_part('epoch', clock_timestamp()) * 1000);
    is_first boolean;
    total bigint;
    again uuid[];
    removed constant text := CASE TG_OP WHEN 'TRUNCATE' THEN 'intervals' ELSE 'old_rows' END;
BEGIN
    -- The history is beside the table, whatever their schema is called by now.
    PERFORM set_config('search_path', format('%I, pg_temp', TG_TABLE_SCHEMA), true);

    -- An upsert fires the triggers of both its kinds, even for no rows.
    IF TG_OP = 'INSERT' THEN
        PERFORM FROM new_rows LIMIT 1;
    ELSIF TG_OP = 'TRUNCATE' THEN
        PERFORM FROM intervals LIMIT 1;
    ELSE
        PERFORM FROM old_rows LIMIT 1;
    END IF;
    IF NOT FOUND THEN
        RETURN NULL;
    END IF;
    PERFORM set_config('timediff.step', this_step::text, true);

    setting := 'timediff.edit_' || 'interval_edits'::regclass::oid;
    edit := nullif(current_setting(setting, true), '');
    is_first := edit IS NULL;
    -- A restore takes a sequence back, and not the clock. So an id from a history that was lost is never given again.
    -- The count keeps one millisecond's ids apart. It is offset anew in each, or it would tell a scope of others' edits.
    edit := COALESCE(edit, millis * 1000 + (nextval('interval_edits_id_seq')
        + abs(hashtext(millis || ' ' || date_part('epoch', pg_postmaster_start_time()))::bigint)) % 1000);

    -- Where the edit has changed a row already, its first revision stays, and the row is noted in "again".
    IF TG_OP = 'INSERT' THEN
        WITH recorded AS (
            INSERT INTO interval_revisions (edit_id, id, kind, step, depth)
            SELECT edit, id, 'CREATED', this_step, this_depth FROM new_rows
            ON CONFLICT (id, edit_id) DO UPDATE SET edit_id = edit RETURNING id, xmax <> 0 AS is_again)
        SELECT count(*), array_agg(id) FILTER (WHERE is_again) INTO total, again FROM recorded;
    ELSIF TG_OP = 'UPDATE' THEN
        -- A full join covers a changed id, and is never planned as a nested loop.
        WITH recorded AS (
            INSERT INTO interval_revisions
            SELECT edit, id, o.start_at, o.end_at, o.created_at, o.updated_at, o.start_nanos, o.end_nanos, o.version,
                CASE WHEN o.id IS NULL THEN 'CREATED' WHEN n.id IS NULL THEN 'DELETED' ELSE 'UPDATED' END,
                o.name, o.title, o.description, o.time_zone, o.tags, o.attributes, this_step, this_depth
            FROM old_rows AS o FULL JOIN new_rows AS n USING (id) WHERE o IS DISTINCT FROM n
            ON CONFLICT (id, edit_id) DO UPDATE SET edit_id = edit RETURNING id, xmax <> 0 AS is_again)
        SELECT count(*), array_agg(id) FILTER (WHERE is_again) INTO total, again FROM recorded;
    ELSE
        EXECUTE format($delete$
            WITH recorded AS (
                INSERT INTO interval_revisions
                SELECT $1, id, start_at, end_at, created_at, updated_at, start_nanos, end_nanos, version, 'DELETED',
                    name, title, description, time_zone, tags, attributes, $2, $3 FROM %I
                ON CONFLICT (id, edit_id) DO UPDATE SET edit_id = $1 RETURNING id, xmax <> 0 AS is_again)
            SELECT count(*), array_agg(id) FILTER (WHERE is_again) FROM recorded
        $delete$, removed) INTO total, again USING edit, this_step, this_depth;
    END IF;

    -- The parts of a statement, and the statements that its triggers run, are not recorded in the order of their changes.
    IF again IS NOT NULL AND this_step > began + 1 THEN
        IF TG_OP = 'INSERT' THEN
            -- A trigger changed or deleted the new row. Only a deletion that made room for it came first.
            UPDATE interval_revisions AS r
            SET (start_at, end_at, created_at, updated_at, start_nanos, end_nanos, version,
                name, title, description, time_zone, tags, attributes)
                = (NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL)
            WHERE r.id = ANY (again) AND r.edit_id = edit AND r.step > began AND r.depth > this_depth
                AND NOT (r.kind = 'DELETED' AND EXISTS (SELECT FROM intervals WHERE id = r.id));
        ELSE
            -- What this statement found is older than all that was recorded since it began.
            EXECUTE format($older$
                UPDATE interval_revisions AS r
                SET (start_at, end_at, created_at, updated_at, start_nanos, end_nanos, version,
                    name, title, description, time_zone, tags, attributes, depth)
                    = (o.start_at, o.end_at, o.created_at, o.updated_at, o.start_nanos, o.end_nanos, o.version,
                    o.name, o.title, o.description, o.time_zone, o.tags, o.attributes, $3)
                FROM %I AS o WHERE r.id = o.id AND r.edit_id = $1 AND r.step > $2
            $older$, removed) USING edit, began, this_depth;
        END IF;
    END IF;

    -- Several changes to a row count as their net effect, which may be none.
    IF again IS NOT NULL THEN
        UPDATE interval_revisions AS r SET kind = COALESCE(
            (SELECT CASE WHEN r.name IS NULL THEN 'CREATED'
                WHEN (r.name, r.title, r.description, r.tags, r.attributes, r.time_zone, r.start_at, r.start_nanos,
                        r.end_at, r.end_nanos, r.version, r.created_at, r.updated_at)
                    IS DISTINCT FROM (i.name, i.title, i.description, i.tags, i.attributes, i.time_zone, i.start_at,
                        i.start_nanos, i.end_at, i.end_nanos, i.version, i.created_at, i.updated_at)
                THEN 'UPDATED' ELSE 'NONE' END
            FROM intervals AS i WHERE i.id = r.id AND TG_OP <> 'TRUNCATE'),
            CASE WHEN r.name IS NULL THEN 'NONE' ELSE 'DELETED' END)
        WHERE r.id = ANY (again) AND r.edit_id = edit;
    END IF;

    IF is_first AND total > 0 THEN
        PERFORM set_config(setting, edit::text, true);
        INSERT INTO interval_edits (id) VALUES (edit);
    END IF;
    RETURN NULL;
END
$_$;

CREATE AGGREGATE public.interval_attributes_in_all(jsonb) (
    SFUNC = public.interval_attributes_in_both,
    STYPE = jsonb
);

CREATE TABLE public._prisma_migrations (
    id character varying(36) NOT NULL,
    checksum character varying(64) NOT NULL,
    finished_at timestamp with time zone,
    migration_name character varying(255) NOT NULL,
    logs text,
    rolled_back_at timestamp with time zone,
    started_at timestamp with time zone DEFAULT now() NOT NULL,
    applied_steps_count integer DEFAULT 0 NOT NULL
);

CREATE VIEW public.interval_commit_lock AS
 SELECT true AS unused
  WHERE false;

CREATE TABLE public.interval_edits (
    id bigint NOT NULL,
    at timestamp(3) with time zone DEFAULT clock_timestamp() NOT NULL,
    "position" bigint,
    committed_at timestamp(3) with time zone,
    created integer DEFAULT 0 NOT NULL,
    updated integer DEFAULT 0 NOT NULL,
    deleted integer DEFAULT 0 NOT NULL,
    author text DEFAULT 
CASE
    WHEN (current_setting('timediff.writer'::text, true) <> ''::text) THEN ((current_setting('timediff.writer'::text, true))::jsonb ->> 'author'::text)
    ELSE COALESCE(NULLIF(current_setting('role'::text), 'none'::text), (SESSION_USER)::text)
END,
    shared_attributes jsonb,
    undoes bigint DEFAULT (NULLIF(current_setting('timediff.undoes'::text, true), ''::text))::bigint
);

CREATE SEQUENCE public.interval_edits_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE public.interval_edits_id_seq OWNED BY public.interval_edits.id;

CREATE SEQUENCE public.interval_edits_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE public.interval_edits_position_seq OWNED BY public.interval_edits."position";

CREATE TABLE public.interval_history (
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    pruned_through bigint DEFAULT 0 NOT NULL
);

CREATE TABLE public.interval_revisions (
    edit_id bigint NOT NULL,
    id uuid NOT NULL,
    start_at timestamp(3) with time zone,
    end_at timestamp(3) with time zone,
    created_at timestamp(3) with time zone,
    updated_at timestamp(3) with time zone,
    start_nanos integer,
    end_nanos integer,
    version integer,
    kind text NOT NULL,
    name text COLLATE pg_catalog."C",
    title text COLLATE pg_catalog."C",
    description text,
    time_zone text,
    tags text[],
    attributes jsonb,
    step integer,
    depth integer
);

CREATE TABLE public.intervals (
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    description text,
    tags text[] DEFAULT ARRAY[]::text[] NOT NULL,
    start_at timestamp(3) with time zone NOT NULL,
    start_nanos integer DEFAULT 0 NOT NULL,
    end_at timestamp(3) with time zone,
    end_nanos integer DEFAULT 0 NOT NULL,
    time_zone text DEFAULT 'UTC'::text NOT NULL,
    version integer DEFAULT 1 NOT NULL,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    updated_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    title text COLLATE pg_catalog."C",
    attributes jsonb DEFAULT '{}'::jsonb NOT NULL,
    CONSTRAINT intervals_end_not_before_start CHECK (((end_at IS NULL) OR (ROW(end_at, end_nanos) >= ROW(start_at, start_nanos)))),
    CONSTRAINT intervals_name_not_empty CHECK ((name <> ''::text)),
    CONSTRAINT intervals_nanos_within_millisecond CHECK ((((start_nanos >= 0) AND (start_nanos <= 999999)) AND ((end_nanos >= 0) AND (end_nanos <= 999999)))),
    CONSTRAINT intervals_open_has_no_nanos CHECK (((end_at IS NOT NULL) OR (end_nanos = 0))),
    CONSTRAINT intervals_years_1_to_9999 CHECK (((start_at >= '0001-01-01 00:00:00+00'::timestamp with time zone) AND (COALESCE(end_at, start_at) < '10000-01-01 00:00:00+00'::timestamp with time zone)))
);

ALTER TABLE ONLY public.interval_edits ALTER COLUMN id SET DEFAULT nextval('public.interval_edits_id_seq'::regclass);

ALTER TABLE ONLY public._prisma_migrations
    ADD CONSTRAINT _prisma_migrations_pkey PRIMARY KEY (id);

ALTER TABLE ONLY public.interval_edits
    ADD CONSTRAINT interval_edits_pkey PRIMARY KEY (id);

ALTER TABLE ONLY public.interval_edits
    ADD CONSTRAINT interval_edits_position_key UNIQUE ("position");

ALTER TABLE ONLY public.interval_history
    ADD CONSTRAINT interval_history_pkey PRIMARY KEY (id);

ALTER TABLE ONLY public.interval_revisions
    ADD CONSTRAINT interval_revisions_pkey PRIMARY KEY (id, edit_id);

ALTER TABLE public.intervals
    ADD CONSTRAINT intervals_attributes_are_text_pairs CHECK (((jsonb_typeof(attributes) = 'object'::text) AND (NOT (attributes @? 'strict $.*?(@.type() != "string")'::jsonpath)))) NOT VALID;

ALTER TABLE ONLY public.intervals
    ADD CONSTRAINT intervals_pkey PRIMARY KEY (id);

ALTER TABLE public.intervals
    ADD CONSTRAINT intervals_stamps_in_years_1_to_9999 CHECK (((LEAST(created_at, updated_at) >= '0001-01-01 00:00:00+00'::timestamp with time zone) AND (GREATEST(created_at, updated_at) < '10000-01-01 00:00:00+00'::timestamp with time zone))) NOT VALID;

CREATE INDEX interval_revisions_edit_idx ON public.interval_revisions USING btree (edit_id);

CREATE INDEX intervals_attributes_idx ON public.intervals USING gin (attributes jsonb_path_ops);

CREATE INDEX intervals_created_idx ON public.intervals USING btree (created_at, id);

CREATE INDEX intervals_end_idx ON public.intervals USING btree (COALESCE(end_at, 'infinity'::timestamp with time zone), end_nanos, id);

CREATE INDEX intervals_length_idx ON public.intervals USING btree (((((((date_part('epoch'::text, (end_at - start_at)) * (1000)::double precision))::bigint)::numeric * (1000000)::numeric) + ((end_nanos - start_nanos))::numeric)), id);

CREATE UNIQUE INDEX intervals_name_key ON public.intervals USING btree (name);

CREATE INDEX intervals_span_idx ON public.intervals USING gist (tstzrange(start_at, end_at, '[]'::text));

CREATE INDEX intervals_start_idx ON public.intervals USING btree (start_at, start_nanos, id);

CREATE INDEX intervals_tags_idx ON public.intervals USING gin (tags);

CREATE INDEX intervals_title_idx ON public.intervals USING btree (COALESCE(title, name), id);

CREATE INDEX intervals_words_idx ON public.intervals USING gin (public.interval_fold(public.interval_words(name, title, description, tags, attributes)) public.gin_trgm_ops);

CREATE CONSTRAINT TRIGGER interval_edits_seal AFTER INSERT OR UPDATE OF at ON public.interval_edits DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION public.interval_edits_seal();

CREATE TRIGGER intervals_begin BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON public.intervals FOR EACH STATEMENT EXECUTE FUNCTION public.intervals_begin();

CREATE TRIGGER intervals_record_delete AFTER DELETE ON public.intervals REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.intervals_record();

CREATE TRIGGER intervals_record_insert AFTER INSERT ON public.intervals REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION public.intervals_record();

CREATE TRIGGER intervals_record_truncate BEFORE TRUNCATE ON public.intervals FOR EACH STATEMENT EXECUTE FUNCTION public.intervals_record();

CREATE TRIGGER intervals_record_update AFTER UPDATE ON public.intervals REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION public.intervals_record();

REVOKE ALL ON FUNCTION public.interval_edits_seal() FROM PUBLIC;

REVOKE ALL ON FUNCTION public.intervals_record() FROM PUBLIC;

GRANT SELECT ON SEQUENCE public.interval_edits_id_seq TO PUBLIC;

GRANT SELECT ON SEQUENCE public.interval_edits_position_seq TO PUBLIC;
