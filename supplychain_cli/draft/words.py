"""What a header, a title or a cell speaks of, in English and the main European languages."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from supplychain_cli.tables.headers.units import read_wording
from supplychain_cli.tables.headers.words import words_of

Ideas = frozenset[str]

# Without accents. A word with * may be part of a longer one, as in Transportkosten.
_WORDS = {
    "supplier": "supplier vendor lieferant* fournisseur proveedor fornitor* fornecedor "
    "leverancier dostawc*",
    "plant": "plant factory factories mill werk werke fabrik* usine planta fabrica stabiliment* "
    "fabriek* zaklad* produktionsstandort*",
    "depot": "depot warehouse* dc rdc cdc wh hub lager zentrallager regionallager "
    "auslieferungslager verteilzentr* logistikzentr* entrepot plateforme almacen deposit* "
    "magazzin* armazem armazens magazijn* magazyn* cd crossdock",
    "site": "lokalizacj* obiekt* site facility facilities standort* niederlassung* etablissement "
    "instalacion sito siti vestiging* centro centre center",
    "customer": "sklep* kontrahen* customer* client* cust shipto soldto buyer consignee store "
    "shop retailer market outlet dealer kunde* kd abnehmer empfanger* filial* markt markte "
    "magasin destinataire tienda mercado negozi* loja klant* winkel klient* odbiorc*",
    "place": "location node place ort knoten lieu ubicacion localita locatie",
    "product": "product sku item commodity material article family artikel* produkt produkte "
    "produktgruppe produktfamilie produktname warengruppe sorte materialnummer produit famille "
    "producto articulo familia prodott* articol* famiglia produto productgroep towar* produkty "
    "indeks",
    "period": "period month week quarter year season date day periode monat woche kw quartal jahr "
    "saison datum* mois semaine annee periodo mes semana fecha ano anno mese data maand jaar "
    "okres miesiac tydzien kwartal rok",
    "scenario": "scenario szenari* escenario cenario version",
    "from": "from origin orig source src shipfrom von ab start startort quelle abgang* versand* "
    "herkunft absender depart origine expediteur origen desde da partenza origem van herkomst "
    "skad nadania",
    "to": "to destination dest dst shipto target nach ziel* empfang* senke vers arrivee destino "
    "hasta destinazione arrivo naar bestemming dokad docelow*",
    "name": "name bezeichnung kundenname standortname nom libelle nombre nome naam nazwa",
    "id": "pos position id code no nr num number key nummer* kundennr kdnr kurzel numero codigo "
    "codice cod kod",
    "kind": "type kind tier echelon role category typ art stufe standorttyp standortart rolle "
    "categorie nature tipo tipologia soort rodzaj",
    "size": "size grosse ausbaustufe taille tamano taglia",
    "status": "status* stage inclusion zustand statut etat estado situacion stato situacao",
    "lat": "lat latitud* breite breitengrad* breedtegraad szerokosc",
    "lon": "lon lng long longitud* lange langengrad* lengtegraad dlugosc",
    "city": "city town ort stadt ville commune ciudad localidad citta comune cidade plaats stad "
    "woonplaats miasto miejscowosc poblacion municipio",
    "state": "state province bundesland provincia wojewodztwo",
    "country": "country land pays pais paese kraj",
    "postcode": "zip zipcode postcode postal plz postleitzahl cp pocztow*",
    "demand": "demand* forecast* sales requirement bedarf* nachfrage* absatz* prognose* besoin "
    "prevision* vente venta domanda fabbisogn* vendite procura vraag afzet popyt zapotrzebowani* "
    "sprzedaz* prognoz*",
    "quantity": "quantity qty volume shipped ordered menge* volumen anzahl quantite qte cantidad "
    "quantita qta quantidade qtd aantal hoeveelheid ilosc wolumen tonnage",
    "weight": "weight gewicht* poids peso waga",
    "order": "order invoice shipment auftrag* bestell* lieferung* commande livraison pedido "
    "ordin* encomenda zamowieni*",
    "capacity": "capacity cap throughput supply kapazit* kapacit* kapasit* durchsatz* capacit* "
    "capacidad* wydajnosc przepustow* zdolnos*",
    "cost": "cost rate tariff charge fee expense kosten* satz tarif* cout frais coste costo costi "
    "tarifa gasto custo tarief tarieven koszt* stawk*",
    "price": "price preis* prix precio prezz* preco prijs cena",
    "revenue": "revenue turnover value amount umsatz* wert betrag ca montant importe fatturato "
    "omzet wartosc",
    "freight": "freight transport* linehaul haul haulage shipping lane route fracht* relation* "
    "strecke* fret liaison flete ruta trasport* nolo tratt* frete vracht* przewoz* trasa trasy",
    "surcharge": "fuel surcharge fsc toll duty accessorial zuschlag* maut* diesel* zoll gazole "
    "carburant* peage surtaxe recargo combustible peaje pedaggi* toeslag*",
    "handling": "handling pick umschlag* kommission* manutention manipulacion movimentazion* "
    "manuseio overslag* przeladun* obslug*",
    "variable": "variable var unit std standard variab* stuckkosten unitaire unitario zmienn* "
    "jednostkow*",
    "making": "production manufacturing making purchase produktion* herstell* fertigung* einkauf* "
    "fabrication produccion produzion* producao productie* produkc*",
    "fixed": "fixed fix fixkost* fixe rent lease overhead miete* loyer fijo fija alquiler fiss* "
    "affitto fixo aluguel vaste huur stale staly czynsz*",
    "opening": "opening open setup startup capex invest* eroffnung* ouverture apertura inversion "
    "abertura",
    "closing": "closing closure close exit shutdown schliess* stilllegung* fermeture cierre "
    "chiusura fechamento encerramento sluiting*",
    "holding": "holding carrying storage lagerkosten* lagerhaltung* lagerung* lagerkapaz* "
    "stellplatz* stockage possession almacenaje almacenamiento stoccaggio armazenagem opslag*",
    "stock": "stock inventory anfangsbestand lagerbestand bestand inventario scort* estoque "
    "voorraad",
    "emissions": "co2* carbon ghg emission* emision* emissao emissoes uitstoot emisj*",
    "time": "time transit leadtime laufzeit* lieferzeit* fahrzeit* dauer* delai duree temps "
    "tiempo plazo tempo prazo levertijd reistijd czas",
    "distance": "dist distan* mileage entfernung* afstand* odleglosc",
    "mode": "mode modus verkehrstrager transportart transportmittel modo modalit*",
    "current": "current today served assigned aktuell* heutig* derzeit* beliefer* actuel* actual "
    "attual* atual huidig*",
    "max": "max maximum maximal* maxi maxim* massim* hochst*",
    "min": "min minimum minimal* mini minim* mindest*",
    "penalty": "penalty shortage lost straf* fehlmenge* penalit* penalizacion penale",
    "load": "payload load ladung nutzlast chargement carga carico",
    "measure": "uom unit currency einheit* me unita eenheid jednostka jm wahrung unite devise "
    "unidad moneda valuta",
    "total": "total gesamt* summe totale totaal razem",
    # What a status may say.
    "is_open": "open fixed mandatory offen fix gesetzt pflicht ouvert ouverte obligatoire abierto "
    "abierta aperto aberto",
    "is_existing": "existing current active operating running owned leased bestand bestehend* "
    "vorhanden aktiv betrieb existant* actif actuel existente activo actual esistente attivo "
    "ativo bestaand actief istniejac* aktywny czynny",
    "is_optional": "optional option candidat* potential proposed new planned possible maybe "
    "kandida* neu geplant moglich potenziell* potentiel* projet nouveau envisage nuevo potencial "
    "propuesto opcional nuovo potenziale novo nieuw nowy planowan* potencjaln* kandydat* previsto "
    "planificado gepland",
    "is_closed": "closed inactive geschlossen stillgelegt inaktiv ferme fermee inactif cerrado "
    "cerrada inactivo chiuso fechado inativo gesloten zamkniet*",
    "is_cancelled": "cancel* lost void voided rejected deleted storn* abgelehnt annul* anulad* "
    "geannul* anulow*",
}
_FOLDED = str.maketrans({"ł": "l", "ø": "o"})
_ENDINGS = ("s", "es", "n", "en")
SITE_KINDS = ("supplier", "plant", "depot")  # from upstream to downstream
SITES = frozenset((*SITE_KINDS, "site"))


def named_in(text: str, names: Iterable[str]) -> str | None:
    """The one name that stands in the text as whole words."""
    words = f" {' '.join(words_of(text))} "
    named = [name for name in names if f" {' '.join(words_of(name))} " in words]
    return named[0] if len(named) == 1 and not named[0].isdigit() else None


@lru_cache(maxsize=4096)
def ideas_in(text: str) -> Ideas:
    """Units count too: `money`, `goods` or `length`, and `per_time`, `per_vehicle` and so on."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID)", " ", text[:200])
    plain = unicodedata.normalize("NFKD", text.casefold().translate(_FOLDED))
    plain = "".join(char for char in plain if not unicodedata.combining(char))
    # What a figure is per is not what it is: a cost per site names no site.
    plain = re.sub(r"\b(per|pro|je|par|por) \w+", " ", plain)
    words = re.findall(r"co2\w*|[^\W\d_]+", re.sub(r"\b(ship|sold)\W?to\b", r"\1to", plain))
    forms = {word.removesuffix(end) for word in words for end in ("", *_ENDINGS) if len(word) > 3}
    forms.update(word.removesuffix("s") for word in words)
    forms.update(words)
    found = {
        idea
        for idea, known in _WORDS.items()
        for word in known.split()
        if (word[:-1] in plain if word[-1] == "*" else word in forms)
    }
    for term in read_wording(text).terms:
        if term.unit:
            kind = "vehicle" if term.is_vehicle else term.kind
            found.add(f"per_{kind}" if term.per else "duration" if kind == "time" else kind)
            if term.per and term.unit.name == "mile":
                found.add("per_mile")
    if "%" in text:
        found.add("percent")
    return frozenset(found - {"period"} if "per_time" in found else found)
